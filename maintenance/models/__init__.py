from maintenance.models import mail, planning, reports
from maintenance.models.conversions import ConversionPart
from maintenance.models.defects import Defect, Hold
from maintenance.models.due import DueState
from maintenance.models.events import VehicleEvent
from maintenance.models.inspections import Inspection, Photo
from maintenance.models.orders import Expense, Task, WorkOrder
from maintenance.models.overrides import IntervalOverride
from maintenance.models.repairs import BalanceCheck, Repair
from maintenance.models.services import Service

__all__ = [
    "BalanceCheck",
    "ConversionPart",
    "Defect",
    "DueState",
    "Expense",
    "Hold",
    "Inspection",
    "IntervalOverride",
    "Photo",
    "Repair",
    "Service",
    "Task",
    "VehicleEvent",
    "WorkOrder",
    "mail",
    "planning",
    "reports",
]
