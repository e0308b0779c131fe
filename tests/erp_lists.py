"""Invented ERP lists. Their dates lie in 2024, so they are in the past on any day."""

from pathlib import Path

from tests.in_memory import simulated
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, write_export

ODOO = "Reference,Product,Quantity To Produce,Start,Deadline,State,Work Orders/Work Center,Work Orders/Expected Duration"

# From 12 June, the mill has A until 10:00 and B until 15:00. A was due in March, and B is due at noon.
MILLING = f"""{ODOO}
    A,[P] Pin,5,2024-03-04 08:00:00,2024-03-15 16:00:00,Confirmed,Mill,600
    B,[Q] Cap,5,2024-06-03 08:00:00,2024-06-12 12:00:00,Confirmed,Mill,300"""

SAP_ORDERS = """Order;Material;Order quantity;Basic start date;Basic finish date;System Status
    1;AXLE;10;03.06.2024;21.06.2024;REL
    2;AXLE;20;04.06.2024;21.06.2024;REL"""
SAP_OPERATIONS = (
    "Order;Activity;Work center;Work center description;System Status;Setup time;Processing time;Unit (=BEAZE);"
    """Standard value 1 (VGE01);Unit (=VGE01);Standard value 2 (VGE02);Unit (=VGE02);Base quantity
    1;10;TURN;Lathes;REL;0;4;H;30;MIN;99;MIN;1
    1;20;X1;Outsourced plating;REL;0;3;TAG;0;;0;;1
    2;10;TURN;Lathes;REL;0;0;H;30;MIN;1,5;H;10
    2;20;X1;Outsourced plating;REL;0;3;TAG;0;;7;KG;1"""
)

COMPLETE = {
    "settings": "name,value\nplan_start,2027-02-01\ndefault_calendar,DAY",
    "shifts": DAY_SHIFT,
    "orders": f"{ORDERS}\n1,X,10,2027-02-01,2027-02-05",
    "operations": f"{OPERATIONS}\nX,10,M,0,6",
    "resources": "resource_number,capacity\nM,1",
}
"""It leaves nothing to assume."""


def folder(name="export", /, **files):
    return write_export(Path(name), **files)


def summary_of(files, **options):
    return simulated(folder(**files), **options).summary


def counts(summary):
    return {code: each["count"] for code, each in summary["assumptions"].items()}
