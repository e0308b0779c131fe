"""The plant as its engineers would describe it: work centres, kinds of article, and their routes."""

from typing import NamedTuple

TRUCKS_A_DAY = 140
"""On each of 250 working days."""


class Centre(NamedTuple):
    """Resources that do the same work. Times are typical minutes."""

    name: str
    resources: int
    calendar: str | None
    setup: float
    cycle: float
    cost: float
    operator: str | None = None
    scrap_rate: float | None = None
    batch_size: int | None = None
    mtbf_hours: float | None = None
    has_stand_in: bool = False
    """The next resource of the centre can do the work too."""


CENTRES = {
    "LAS": Centre("Laser cutter", 6, "3-SHIFT", 10, 0.6, 95, mtbf_hours=160, has_stand_in=True),
    "SAW": Centre("Band saw", 5, "2-SHIFT", 8, 0.5, 45),
    "DEB": Centre("Deburring", 4, "2-SHIFT", 4, 0.3, 40),
    "BRK": Centre("Press brake", 8, "2-SHIFT", 18, 0.6, 60, has_stand_in=True),
    "LAT": Centre("CNC lathe", 8, "2-SHIFT", 30, 1.3, 70, "TURNERS", scrap_rate=0.02, mtbf_hours=220),
    "MIL": Centre("Machining centre", 8, "3-SHIFT", 35, 1.6, 85, scrap_rate=0.01, mtbf_hours=200),
    "DRL": Centre("Drilling", 5, "2-SHIFT", 12, 0.5, 45),
    "HRD": Centre("Hardening furnace", 1, "3-SHIFT", 10, 150, 120, batch_size=400),
    "GRD": Centre("Grinder", 3, "2-SHIFT", 20, 0.9, 65),
    "WSH": Centre("Washer", 3, "3-SHIFT", 3, 0.15, 35),
    "ZNC": Centre("Zinc plating, subcontracted", 1, None, 2 * 24 * 60, 0, 1.5),
    "TCK": Centre("Tack welding", 6, "2-SHIFT", 12, 5, 55, "WELDERS"),
    "ROB": Centre("Welding robot", 6, "2-SHIFT", 20, 9, 90, mtbf_hours=120),
    "BLS": Centre("Shot blasting", 2, "2-SHIFT", 4, 1.5, 60),
    "PNT": Centre("Powder coating", 2, "2-SHIFT", 6, 2.2, 140, mtbf_hours=300),
    "OVN": Centre("Curing oven", 2, "2-SHIFT", 0, 35, 80, batch_size=24),
    "SUB": Centre("Sub-assembly", 10, "DAY", 8, 11, 50),
    "RIG": Centre("Test rig", 4, "DAY", 5, 3, 55),
    "ASM": Centre("Final assembly", 6, "DAY", 5, 50, 55),
    "ELE": Centre("Wiring and battery", 6, "DAY", 0, 18, 55),
    "TST": Centre("Test track", 3, "DAY", 0, 9, 60),
    "PCK": Centre("Packing", 2, "2-SHIFT", 0, 6, 40),
}
CREWS = {"TURNERS": "Lathe operators", "WELDERS": "Welders"}
DESKS = {
    "ASM": "Assembly",
    "SUB": "Assembly",
    "TCK": "Welding",
    "LAS": "Sheet metal",
    "SAW": "Machining",
    "MIL": "Machining",
}
"""The planning desk that looks after an article, by where its route begins."""

BOTTLENECKS = {"ROB-2": 1.13, "MIL-5": 1.25}
"""Their load. The others get units enough to stay below `USUAL_LOAD`."""
OVERLOADS = {"ROB-2": 1.45, "MIL-5": 1.65}
"""The variant in which they have more work than hours, however early it starts."""
USUAL_LOAD = 0.72


class Family(NamedTuple):
    name: str
    share: float
    size: float
    """Scales its times and its cost."""


FAMILIES = {
    "PT": Family("Pallet truck", 0.34, 0.7),
    "RP": Family("Ride-on pallet truck", 0.18, 0.9),
    "ST": Family("Stacker", 0.2, 1),
    "OP": Family("Order picker", 0.12, 1.2),
    "RT": Family("Reach truck", 0.11, 1.6),
    "NA": Family("Narrow-aisle truck", 0.05, 2),
}

TRUCK_ROUTE = ("ASM", "ELE", "TST", "PCK")
MODULE_ROUTES = {
    "Chassis": ("TCK", "ROB", "BLS", "PNT", "OVN"),
    "Mast": ("TCK", "ROB", "BLS", "PNT", "OVN", "SUB"),
    "Fork carriage": ("TCK", "BLS", "PNT", "OVN"),
    "Drive unit": ("SUB", "RIG"),
    "Steering unit": ("SUB", "RIG"),
}
COLOURS = ("BLACK", "GREY", "ORANGE")
"""From the one that is hardest to clean out."""


class PartKind(NamedTuple):
    names: tuple[str, ...]
    material: str
    route: tuple[str, ...]


PART_KINDS = (
    PartKind(("Side plate", "Cover", "Gusset", "Cross member"), "Steel sheet", ("LAS", "DEB", "BRK", "WSH")),
    PartKind(("Bracket", "Clamp", "Guard"), "Steel sheet", ("LAS", "DEB", "BRK", "DRL", "ZNC")),
    PartKind(("Rail", "Strut", "Beam"), "Steel profile", ("SAW", "DEB", "DRL", "WSH")),
    PartKind(("Shaft", "Pin", "Axle"), "Round bar", ("SAW", "LAT", "HRD", "GRD", "WSH")),
    PartKind(("Housing", "Hub", "Bearing block"), "Casting", ("MIL", "DRL", "DEB", "WSH")),
)
BOUGHT_FOR_MODULES = ("Bearing", "Seal kit", "Roller", "Hose", "Motor", "Gear set", "Bolt set", "Bushing")
BOUGHT_FOR_TRUCKS = ("Battery", "Controller", "Cable loom", "Wheel", "Display", "Decal set")
