from tests.site.routes.table import ADMINS, routes

ROUTES = [
    *routes("GET", ADMINS, "", "status api:status"),
    # A job is its owner's and the administrators'.
    *routes("POST", ADMINS, "job", "job-retry api:jobs-retry"),
]
