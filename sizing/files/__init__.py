"""The driveline file, which the command, the page and the API all take."""
