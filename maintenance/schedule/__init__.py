"""When each shaft is due: intervals, the services that were done, and the due state that follows."""
