"""Work orders, from raising to completion, and the technician's way from an order to its checklists."""
