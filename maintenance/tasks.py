"""Importing this registers the Celery tasks and job handlers of every subject."""

from maintenance.inspections import tasks as inspections
from maintenance.mail import tasks as mail
from maintenance.orders import tasks as orders
from maintenance.planning import tasks as planning
from maintenance.reports import tasks as reports

__all__ = ["inspections", "mail", "orders", "planning", "reports"]
