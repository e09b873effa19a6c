"""Mail servers that fail. Nothing leaves the process."""

from smtplib import SMTPRecipientsRefused, SMTPServerDisconnected

from django.core.mail.backends import locmem


class Down(locmem.EmailBackend):
    def open(self):
        raise ConnectionRefusedError("Connection refused")


class RefusesPlanner(locmem.EmailBackend):
    def send_messages(self, messages):
        if messages[0].to == ["planner@example.org"]:
            raise SMTPRecipientsRefused({"planner@example.org": (450, b"Mailbox busy")})
        return super().send_messages(messages)


class TakesItAndHangsUp(locmem.EmailBackend):
    def send_messages(self, messages):
        super().send_messages(messages)
        raise SMTPServerDisconnected("Connection unexpectedly closed")


class FailsAtGoodbye(locmem.EmailBackend):
    def close(self):
        raise ConnectionResetError


class WorkerDies(locmem.EmailBackend):
    def send_messages(self, messages):
        super().send_messages(messages)
        raise SystemExit
