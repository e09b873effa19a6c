"""The manager's overview, reliability and cost, and the reports that are kept."""
