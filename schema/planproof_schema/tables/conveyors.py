"""The tables of conveyor networks, after Wang and Zhou. The last four add to the net that the others give."""

from planproof_schema.columns import Column, Kind, Table

_CONVEYOR = Column(
    "conveyor", Kind.KEY, "The network's resource number.", required=True, refers_to="resources"
)
_FROM_SECOND = Column(
    "from_second", Kind.NUMBER, "From the start of the study or the plan.", required=True, at_least=0
)
_TIMING = Column(
    "timing",
    Kind.CHOICE,
    "How the periods vary about their means.",
    choices=("fixed", "exponential"),
    default="fixed",
)


def _key(name: str, meaning: str, *, required: bool = True) -> Column:
    return Column(name, Kind.KEY, meaning, required=required)


def _amount(name: str, meaning: str, *, required: bool = False) -> Column:
    return Column(name, Kind.NUMBER, meaning, required=required, at_least=0, at_most=1e9)


def _size(name: str, meaning: str) -> Column:
    return Column(name, Kind.NUMBER, meaning, required=True, at_least=0.001, at_most=1e6)


def _period(name: str, meaning: str) -> Column:
    return Column(name, Kind.NUMBER, meaning, unit="seconds", at_least=0.01)


CONVEYOR_NODES = Table(
    "conveyor_nodes",
    "Where segments begin and end.",
    (
        _CONVEYOR,
        _key("node", "Names the node."),
        Column(
            "kind",
            Kind.CHOICE,
            "Only a merge or a sink has several inputs, and only a diverge several outputs.",
            choices=("source", "sink", "transfer", "merge", "diverge", "buffer"),
            required=True,
        ),
        _amount("max_items_per_second", "The most that leaves it. Blank: no limit."),
        _amount("capacity_items", "What a buffer holds. Blank: no limit."),
        Column(
            "policy",
            Kind.CHOICE,
            "How its inputs take turns.",
            choices=("share", "priority", "time_slice"),
            default="share",
        ),
        _period("slice_seconds", "How long each input is released, for `time_slice`."),
        Column(
            "priority_level",
            Kind.NUMBER,
            "Inputs that have accumulated past this share of their length get the merge to themselves.",
            above=0,
            at_most=1,
        ),
        Column(
            "hysteresis",
            Kind.NUMBER,
            "They keep it until they have fallen this share of their length below that level.",
            default=0.05,
            at_least=0.001,
            at_most=1,
        ),
        _key("machine", "The resource whose orders get on or off here.", required=False),
    ),
    key=("conveyor", "node"),
)

CONVEYOR_SEGMENTS = Table(
    "conveyor_segments",
    "The belts.",
    (
        _CONVEYOR,
        _key("segment", "Names the segment."),
        _key("from_node", "Where items get on."),
        _key("to_node", "Where they leave it."),
        _size("length_m", "Its length."),
        _size("speed_m_per_second", "Its speed, until `conveyor_speeds` changes it."),
        _size("items_per_m", "The most that it holds."),
        Column("accumulating", Kind.YES_NO, "If no, it slows and stops as a whole.", default="yes"),
        Column(
            "weight",
            Kind.NUMBER,
            "Into a merge: its share, or its rank, the higher first. Out of a diverge: its split.",
            default=1,
            at_least=0,
        ),
    ),
    key=("conveyor", "segment"),
)

CONVEYOR_RATES = Table(
    "conveyor_rates",
    "A rate holds until the node's next one.",
    (
        _CONVEYOR,
        _key("node", "The node."),
        _FROM_SECOND,
        _amount(
            "items_per_second", "At a source, what arrives. Elsewhere, the most that leaves.", required=True
        ),
    ),
    key=("conveyor", "node", "from_second"),
)

CONVEYOR_SPEEDS = Table(
    "conveyor_speeds",
    "A speed holds until the segment's next one.",
    (
        _CONVEYOR,
        _key("segment", "The segment."),
        _FROM_SECOND,
        _amount("speed_m_per_second", "0 stops it.", required=True),
    ),
    key=("conveyor", "segment", "from_second"),
)

CONVEYOR_ARRIVALS = Table(
    "conveyor_arrivals",
    "Arrivals at a source on top of its rates: in batches, or on and off, starting with on.",
    (
        _CONVEYOR,
        _key("node", "The source."),
        Column("kind", Kind.CHOICE, "Which of the two.", choices=("batch", "on_off"), required=True),
        _amount("batch_items", "For `batch`: the items that arrive at once."),
        _period("interval_seconds", "For `batch`: the time until each batch, the first too."),
        _amount("items_per_second", "For `on_off`: the rate while it is on."),
        _period("on_seconds", "For `on_off`: how long it is on."),
        _period("off_seconds", "For `on_off`: how long it is off."),
        _TIMING,
    ),
    key=("conveyor", "node", "kind"),
)

CONVEYOR_PLACES = Table(
    "conveyor_places",
    "Further places of the net. A batch place is a row of `conveyor_segments`.",
    (
        _CONVEYOR,
        _key("place", "Names the place."),
        Column("kind", Kind.CHOICE, "Tokens or fluid.", choices=("discrete", "continuous"), required=True),
        Column("marking", Kind.NUMBER, "What it holds at the start.", default=0, at_least=0),
        _amount("capacity", "For a continuous place. Blank: no limit."),
    ),
    key=("conveyor", "place"),
)

CONVEYOR_TRANSITIONS = Table(
    "conveyor_transitions",
    "Further transitions of the net.",
    (
        _CONVEYOR,
        _key("transition", "Names the transition. Of two immediate ones, the first by name fires."),
        Column("kind", Kind.CHOICE, "Its kind.", choices=("immediate", "timed", "batch"), required=True),
        _period("delay_seconds", "For `timed`: how long it must be enabled without a break."),
        _TIMING,
        _amount("max_items_per_second", "For `batch`: its maximum firing flow."),
    ),
    key=("conveyor", "transition"),
)

CONVEYOR_SENSORS = Table(
    "conveyor_sensors",
    "Further sensors on segments.",
    (
        _CONVEYOR,
        _key("sensor", "Names the sensor."),
        _key("segment", "Where it stands."),
        Column(
            "kind",
            Kind.CHOICE,
            "It is on while the accumulation reaches it, items are at it, or the segment is empty.",
            choices=("accumulation", "detection", "empty"),
            required=True,
        ),
        _amount("position_m", "From the segment's entrance. Blank: at its exit."),
        _amount("hysteresis_m", "For `accumulation`: how far it must fall back. Blank: 5% of the segment."),
    ),
    key=("conveyor", "sensor"),
)

CONVEYOR_ARCS = Table(
    "conveyor_arcs",
    "Further arcs of the net, each between a transition and a place or a sensor.",
    (
        _CONVEYOR,
        _key("from_element", "Where it begins."),
        _key("to_element", "Where it ends."),
        Column(
            "kind",
            Kind.CHOICE,
            "An inhibit arc leads to a transition.",
            choices=("regular", "inhibit"),
            default="regular",
        ),
        Column(
            "weight",
            Kind.NUMBER,
            "Tokens or items. For a batch transition's fluid, its share.",
            default=1,
            above=0,
        ),
    ),
    key=("conveyor", "from_element", "to_element"),
)

CONVEYOR_TABLES = (
    CONVEYOR_NODES,
    CONVEYOR_SEGMENTS,
    CONVEYOR_RATES,
    CONVEYOR_SPEEDS,
    CONVEYOR_ARRIVALS,
    CONVEYOR_PLACES,
    CONVEYOR_TRANSITIONS,
    CONVEYOR_SENSORS,
    CONVEYOR_ARCS,
)
