from maintenance.models.conversions import ConversionPart
from maintenance.models.defects import Defect, Hold
from maintenance.models.due import DueState
from maintenance.models.events import VehicleEvent
from maintenance.models.inspections import Inspection, Photo
from maintenance.models.mail import Letter, Outage
from maintenance.models.orders import Expense, Task, WorkOrder
from maintenance.models.overrides import IntervalOverride
from maintenance.models.planning import CalendarFeed, ClosedDays, Shortfall, Workshop
from maintenance.models.repairs import BalanceCheck, Repair
from maintenance.models.reports import PastStanding, Report
from maintenance.models.services import Service

__all__ = [
    "BalanceCheck",
    "CalendarFeed",
    "ClosedDays",
    "ConversionPart",
    "Defect",
    "DueState",
    "Expense",
    "Hold",
    "Inspection",
    "IntervalOverride",
    "Letter",
    "Outage",
    "PastStanding",
    "Photo",
    "Repair",
    "Report",
    "Service",
    "Shortfall",
    "Task",
    "VehicleEvent",
    "WorkOrder",
    "Workshop",
]
