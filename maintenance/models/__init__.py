from maintenance.models.due import DueState
from maintenance.models.orders import Task, WorkOrder
from maintenance.models.overrides import IntervalOverride
from maintenance.models.services import Service

__all__ = ["DueState", "IntervalOverride", "Service", "Task", "WorkOrder"]
