"""Meters and times out of telematics documents. Positions and drivers are dropped while they are parsed."""

from fleet.telematics.documents import read_messages
from fleet.telematics.messages import Message

__all__ = ["Message", "read_messages"]
