"""Importing these registers their tasks and job handlers."""

from maintenance.tasks import mail, planning, printing, reports

__all__ = ["mail", "planning", "printing", "reports"]
