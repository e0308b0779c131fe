"""The plant, its frozen copies, and runs with their results."""

from planproof_schema.database.migrations.blocks import (
    DOCUMENT,
    ID,
    INTEGER,
    KEY,
    MOMENT,
    NUMBER,
    TEXT,
    create_index,
    create_plant_table,
    create_result_table,
    create_table,
)

revision = "0001"
down_revision = None


def upgrade() -> None:
    _plant()
    _runs()


def _plant() -> None:
    create_plant_table(
        "orders",
        {
            "order_number": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "start_date": MOMENT,
            "stop_date": MOMENT,
            "priority": NUMBER,
            "current_operation": NUMBER,
            "done_quantity": NUMBER,
        },
        primary_key="order_number",
        required="article_number quantity start_date",
        defaults={"priority": "0"},
    )
    create_plant_table(
        "operations",
        {
            "article_number": KEY,
            "order_number": KEY,
            "operation_number": NUMBER,
            "resource_number": KEY,
            "setup_time": NUMBER,
            "load_time": NUMBER,
            "cycle_time": NUMBER,
            "unload_time": NUMBER,
            "operator": KEY,
            "setup_family": KEY,
            "transfer_quantity": NUMBER,
            "scrap_rate": NUMBER,
        },
        required="operation_number resource_number",
    )
    create_plant_table(
        "articles",
        {
            "article_number": KEY,
            "article_name": TEXT,
            "standard_cost": NUMBER,
            "lead_time_days": NUMBER,
            "lot_minimum": NUMBER,
            "lot_multiple": NUMBER,
            "lot_maximum": NUMBER,
            "safety_stock": NUMBER,
        },
        primary_key="article_number",
    )
    create_plant_table(
        "resources",
        {
            "resource_number": KEY,
            "resource_name": TEXT,
            "setup_time": NUMBER,
            "load_time": NUMBER,
            "cycle_time": NUMBER,
            "unload_time": NUMBER,
            "resource_cost": NUMBER,
            "kind": KEY,
            "capacity": INTEGER,
            "efficiency": NUMBER,
            "calendar": KEY,
            "dispatch_rule": KEY,
            "batch_size": NUMBER,
            "mtbf_hours": NUMBER,
            "mttr_hours": NUMBER,
            "time_cv": NUMBER,
            "x": NUMBER,
            "y": NUMBER,
            "geometry": TEXT,
        },
        primary_key="resource_number",
        defaults={"kind": "machine", "capacity": "1", "efficiency": "1"},
    )
    create_plant_table("settings", {"name": KEY, "value": TEXT}, primary_key="name")
    create_plant_table(
        "shifts", {"calendar": KEY, "days": KEY, "start": KEY, "end": KEY}, required="calendar days start end"
    )
    create_plant_table(
        "calendar_exceptions",
        {"start": MOMENT, "end": KEY, "working": KEY, "calendar": KEY, "resource_number": KEY},
        required="start end working",
    )
    create_plant_table(
        "alternatives",
        {
            "article_number": KEY,
            "operation_number": NUMBER,
            "resource_number": KEY,
            "setup_time": NUMBER,
            "load_time": NUMBER,
            "cycle_time": NUMBER,
            "unload_time": NUMBER,
        },
        primary_key="article_number operation_number resource_number",
    )
    create_plant_table(
        "changeovers",
        {"resource_number": KEY, "from_family": KEY, "to_family": KEY, "setup_time": NUMBER},
        primary_key="resource_number from_family to_family",
        required="setup_time",
    )
    create_plant_table(
        "structures",
        {
            "parent_article": KEY,
            "order_number": KEY,
            "component_article": KEY,
            "quantity": NUMBER,
            "operation_number": NUMBER,
            "valid_from": MOMENT,
            "valid_to": MOMENT,
        },
        required="component_article quantity",
    )
    create_plant_table(
        "stock",
        {"article_number": KEY, "quantity": NUMBER},
        primary_key="article_number",
        required="quantity",
    )
    create_plant_table(
        "receipts",
        {"article_number": KEY, "quantity": NUMBER, "date": MOMENT},
        required="article_number quantity date",
    )
    create_plant_table(
        "master_plan",
        {"article_number": KEY, "quantity": NUMBER, "due_date": MOMENT, "period_start": MOMENT},
        required="article_number quantity due_date",
    )
    create_plant_table(
        "product_mix",
        {"family": KEY, "article_number": KEY, "share": NUMBER},
        required="family article_number share",
    )
    create_plant_table(
        "extra_units",
        {"resource_number": KEY, "units": INTEGER, "valid_from": MOMENT, "valid_to": MOMENT},
        required="resource_number units",
    )
    create_plant_table(
        "extra_shifts",
        {
            "resource_number": KEY,
            "days": KEY,
            "start": KEY,
            "end": KEY,
            "valid_from": MOMENT,
            "valid_to": MOMENT,
        },
        required="resource_number days start end",
    )
    create_plant_table(
        "outsourcing",
        {
            "resource_number": KEY,
            "supplier": KEY,
            "share": NUMBER,
            "lead_time_days": NUMBER,
            "valid_from": MOMENT,
            "valid_to": MOMENT,
        },
        required="resource_number supplier share lead_time_days",
    )
    create_plant_table(
        "article_priorities",
        {"article_number": KEY, "priority": NUMBER, "valid_from": MOMENT, "valid_to": MOMENT},
        required="article_number priority",
    )
    create_plant_table(
        "amhs_loops",
        {
            "loop": KEY,
            "vehicles": INTEGER,
            "load_seconds": NUMBER,
            "unload_seconds": NUMBER,
            "clearance_seconds": NUMBER,
            "mode": KEY,
        },
        primary_key="loop",
        required="vehicles load_seconds unload_seconds",
        defaults={"clearance_seconds": "0", "mode": "detailed"},
    )
    create_plant_table(
        "amhs_ports",
        {
            "loop": KEY,
            "position": NUMBER,
            "machine": KEY,
            "drop_travel_seconds": NUMBER,
            "pick_travel_seconds": NUMBER,
            "drop_slots": INTEGER,
            "pick_slots": INTEGER,
        },
        primary_key="loop position",
        required="machine drop_travel_seconds pick_travel_seconds",
        defaults={"drop_slots": "2", "pick_slots": "1"},
    )
    create_plant_table(
        "amhs_flows",
        {"loop": KEY, "from_machine": KEY, "to_machine": KEY, "moves_per_hour": NUMBER},
        required="loop from_machine to_machine moves_per_hour",
    )
    create_plant_table(
        "conveyor_nodes",
        {
            "conveyor": KEY,
            "node": KEY,
            "kind": KEY,
            "max_items_per_second": NUMBER,
            "capacity_items": NUMBER,
            "policy": KEY,
            "slice_seconds": NUMBER,
            "priority_level": NUMBER,
            "hysteresis": NUMBER,
            "machine": KEY,
        },
        primary_key="conveyor node",
        required="kind",
        defaults={"policy": "share", "hysteresis": "0.05"},
    )
    create_plant_table(
        "conveyor_segments",
        {
            "conveyor": KEY,
            "segment": KEY,
            "from_node": KEY,
            "to_node": KEY,
            "length_m": NUMBER,
            "speed_m_per_second": NUMBER,
            "items_per_m": NUMBER,
            "accumulating": KEY,
            "weight": NUMBER,
        },
        primary_key="conveyor segment",
        required="from_node to_node length_m speed_m_per_second items_per_m",
        defaults={"accumulating": "yes", "weight": "1"},
    )
    create_plant_table(
        "conveyor_rates",
        {"conveyor": KEY, "node": KEY, "from_second": NUMBER, "items_per_second": NUMBER},
        primary_key="conveyor node from_second",
        required="items_per_second",
    )
    create_plant_table(
        "conveyor_speeds",
        {"conveyor": KEY, "segment": KEY, "from_second": NUMBER, "speed_m_per_second": NUMBER},
        primary_key="conveyor segment from_second",
        required="speed_m_per_second",
    )
    create_plant_table(
        "conveyor_arrivals",
        {
            "conveyor": KEY,
            "node": KEY,
            "kind": KEY,
            "batch_items": NUMBER,
            "interval_seconds": NUMBER,
            "items_per_second": NUMBER,
            "on_seconds": NUMBER,
            "off_seconds": NUMBER,
            "timing": KEY,
        },
        primary_key="conveyor node kind",
        defaults={"timing": "fixed"},
    )
    create_plant_table(
        "conveyor_places",
        {"conveyor": KEY, "place": KEY, "kind": KEY, "marking": NUMBER, "capacity": NUMBER},
        primary_key="conveyor place",
        required="kind",
        defaults={"marking": "0"},
    )
    create_plant_table(
        "conveyor_transitions",
        {
            "conveyor": KEY,
            "transition": KEY,
            "kind": KEY,
            "delay_seconds": NUMBER,
            "timing": KEY,
            "max_items_per_second": NUMBER,
        },
        primary_key="conveyor transition",
        required="kind",
        defaults={"timing": "fixed"},
    )
    create_plant_table(
        "conveyor_sensors",
        {
            "conveyor": KEY,
            "sensor": KEY,
            "segment": KEY,
            "kind": KEY,
            "position_m": NUMBER,
            "hysteresis_m": NUMBER,
        },
        primary_key="conveyor sensor",
        required="segment kind",
    )
    create_plant_table(
        "conveyor_arcs",
        {"conveyor": KEY, "from_element": KEY, "to_element": KEY, "kind": KEY, "weight": NUMBER},
        primary_key="conveyor from_element to_element",
        defaults={"kind": "regular", "weight": "1"},
    )


def _runs() -> None:
    create_table(
        "loads",
        {"load_id": ID, "loaded_at": MOMENT, "source": TEXT, "profile": TEXT, "token": KEY},
        primary_key="load_id",
        required="loaded_at",
        sqlite_autoincrement=True,
    )
    create_table(
        "load_notes",
        {
            "load_id": ID,
            "kind": KEY,
            "table_name": KEY,
            "file": TEXT,
            "reason": TEXT,
            "row_count": INTEGER,
            "examples": TEXT,
        },
        required="load_id",
    )
    create_index("load_notes", "load_id")
    create_table(
        "runs",
        {
            "run_id": ID,
            "stored_at": MOMENT,
            "scenario": KEY,
            "nightly": KEY,
            "version": KEY,
            "seed": INTEGER,
            "input_digest": KEY,
            "missed": INTEGER,
            "orders": INTEGER,
            "on_time": INTEGER,
            "late": INTEGER,
            "unfinished": INTEGER,
            "last_finish": MOMENT,
            "summary": DOCUMENT,
            "token": KEY,
        },
        primary_key="run_id",
        required="stored_at version seed input_digest summary token",
        sqlite_autoincrement=True,
    )
    create_index("runs", "token", unique=True)
    create_table(
        "scenarios",
        {"name": KEY, "saved_at": MOMENT, "changes": DOCUMENT},
        primary_key="name",
        required="saved_at changes",
    )
    create_table(
        "snapshots",
        {"snapshot_id": ID, "table_name": KEY, "digest": KEY},
        primary_key="snapshot_id",
        required="table_name digest",
    )
    create_index("snapshots", "digest", unique=True)
    create_table(
        "run_inputs",
        {"run_id": ID, "table_name": KEY, "snapshot_id": ID},
        primary_key="run_id table_name",
        required="snapshot_id",
    )
    create_result_table(
        "orders",
        {
            "order_number": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "released": MOMENT,
            "due": MOMENT,
            "finished": MOMENT,
            "status": KEY,
            "reason": TEXT,
            "root_cause": KEY,
            "lateness_minutes": NUMBER,
            "earliness_minutes": NUMBER,
            "lead_time_minutes": NUMBER,
            "processing_minutes": NUMBER,
            "queue_minutes": NUMBER,
            "off_shift_minutes": NUMBER,
            "material_minutes": NUMBER,
            "operator_minutes": NUMBER,
            "down_minutes": NUMBER,
            "transport_minutes": NUMBER,
            "waited_most_at": KEY,
            "waited_for_article": KEY,
            "waited_for_order": KEY,
            "cost": NUMBER,
            "good_quantity": NUMBER,
            "origin": KEY,
            "delivery_number": KEY,
            "warm_up": KEY,
            "on_time_probability": NUMBER,
            "on_time_low": NUMBER,
            "on_time_high": NUMBER,
            "p50_date": MOMENT,
            "p90_date": MOMENT,
        },
    )
    create_result_table(
        "operations",
        {
            "order_number": KEY,
            "operation_number": NUMBER,
            "resource_number": KEY,
            "quantity": NUMBER,
            "arrived": MOMENT,
            "started": MOMENT,
            "finished": MOMENT,
            "unit": INTEGER,
            "processing_minutes": NUMBER,
            "queue_minutes": NUMBER,
        },
    )
    create_result_table(
        "moves",
        {
            "order_number": KEY,
            "operation_number": NUMBER,
            "resource_number": KEY,
            "from_machine": KEY,
            "to_machine": KEY,
            "requested": MOMENT,
            "picked_up": MOMENT,
            "delivered": MOMENT,
            "transport_minutes": NUMBER,
            "delay_minutes": NUMBER,
        },
    )
    create_result_table(
        "resources",
        {
            "resource_number": KEY,
            "resource_name": TEXT,
            "capacity": INTEGER,
            "operations": INTEGER,
            "busy_minutes": NUMBER,
            "down_minutes": NUMBER,
            "available_minutes": NUMBER,
            "utilization": NUMBER,
            "queue_minutes": NUMBER,
            "longest_queue_minutes": NUMBER,
            "missed": INTEGER,
            "delay_minutes": NUMBER,
            "cost": NUMBER,
        },
    )
    create_result_table(
        "bottlenecks",
        {"period_start": MOMENT, "resource_number": KEY, "sole_share": NUMBER, "shifting_share": NUMBER},
    )
    create_result_table(
        "overtakings",
        {
            "order_number": KEY,
            "resource_number": KEY,
            "started": MOMENT,
            "processing_minutes": NUMBER,
            "earliness_minutes": NUMBER,
            "waiting_order": KEY,
        },
    )
    create_result_table(
        "replications",
        {
            "replication": INTEGER,
            "missed": NUMBER,
            "total_lateness_minutes": NUMBER,
            "late": NUMBER,
            "mean_lead_time_minutes": NUMBER,
        },
    )
    create_result_table(
        "stock", {"article_number": KEY, "opening": NUMBER, "minimum": NUMBER, "closing": NUMBER}
    )
    create_result_table("wip", {"period_start": MOMENT, "orders": NUMBER, "items": NUMBER, "value": NUMBER})
    create_result_table(
        "stock_register",
        {
            "entry": INTEGER,
            "time": MOMENT,
            "article_number": KEY,
            "kind": KEY,
            "reference": KEY,
            "quantity": NUMBER,
            "level": NUMBER,
        },
    )
    create_result_table(
        "shortages",
        {
            "article_number": KEY,
            "first_short": MOMENT,
            "held_up": INTEGER,
            "missed": INTEGER,
            "wait_minutes": NUMBER,
            "never_covered": NUMBER,
            "purchase_need": NUMBER,
        },
    )
    create_result_table(
        "capacity",
        {
            "resource_number": KEY,
            "week": MOMENT,
            "required_minutes": NUMBER,
            "available_minutes": NUMBER,
            "busy_minutes": NUMBER,
        },
    )
    create_result_table(
        "deliveries",
        {
            "delivery_number": KEY,
            "family": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "due": MOMENT,
            "delivered": MOMENT,
            "status": KEY,
            "reason": TEXT,
            "root_cause": KEY,
            "lateness_minutes": NUMBER,
            "waited_for_order": KEY,
            "warm_up": KEY,
            "on_time_probability": NUMBER,
            "on_time_low": NUMBER,
            "on_time_high": NUMBER,
            "p50_date": MOMENT,
            "p90_date": MOMENT,
        },
    )
    create_result_table(
        "planned_orders",
        {
            "order_number": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "start_date": MOMENT,
            "stop_date": MOMENT,
            "kind": KEY,
            "days_behind": INTEGER,
            "delivery_number": KEY,
        },
    )
    create_result_table(
        "pegging",
        {
            "order_number": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "parent_order": KEY,
            "delivery_number": KEY,
        },
    )
