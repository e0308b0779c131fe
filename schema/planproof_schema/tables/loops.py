"""The tables of overhead vehicle loops, after Nazzal and McGinnis."""

from planproof_schema.columns import Column, Kind, Table

_LOOP = Column("loop", Kind.KEY, "The loop's resource number.", required=True, refers_to="resources")


def _seconds(name: str, meaning: str, default: float | None = None) -> Column:
    return Column(
        f"{name}_seconds",
        Kind.NUMBER,
        meaning,
        required=default is None,
        default=default,
        unit="seconds",
        at_least=0,
        at_most=86_400,
    )


def _slots(station: str, default: int) -> Column:
    meaning = f"The vehicles that its {station} station holds, those on their way to it included."
    return Column(f"{station[:4]}_slots", Kind.INTEGER, meaning, default=default, at_least=1, at_most=1_000)


AMHS_LOOPS = Table(
    "amhs_loops",
    "One row for each resource of the kind `amhs`.",
    (
        _LOOP,
        Column("vehicles", Kind.INTEGER, "Fewer than the loop has slots.", required=True, at_least=1),
        _seconds("load", "To pick a lot up."),
        _seconds("unload", "To drop it off."),
        _seconds("clearance", "From a vehicle's leaving until its port and slot are free.", 0),
        Column(
            "mode",
            Kind.CHOICE,
            "Whether a run moves vehicles, or takes delays from the estimate.",
            choices=("detailed", "estimate"),
            default="detailed",
        ),
    ),
    key=("loop",),
)

AMHS_PORTS = Table(
    "amhs_ports",
    "The machines on each loop. Each has a drop-off station and then a pick-up station.",
    (
        _LOOP,
        Column("position", Kind.NUMBER, "Vehicles pass in ascending order, and start again.", required=True),
        Column("machine", Kind.KEY, "A resource number, or the name of a stocker.", required=True),
        _seconds("drop_travel", "From the pick-up station before."),
        _seconds("pick_travel", "From its own drop-off station."),
        _slots("drop-off", 2),
        _slots("pick-up", 1),
    ),
    key=("loop", "position"),
)

AMHS_FLOWS = Table(
    "amhs_flows",
    "Poisson requests: all the traffic in a study of the loop, and background traffic in a run.",
    (
        _LOOP,
        Column("from_machine", Kind.KEY, "Where lots are picked up.", required=True),
        Column("to_machine", Kind.KEY, "Where they are dropped off.", required=True),
        Column("moves_per_hour", Kind.NUMBER, "The mean rate.", required=True, at_least=0, at_most=10_000),
    ),
)

LOOP_TABLES = (AMHS_LOOPS, AMHS_PORTS, AMHS_FLOWS)
