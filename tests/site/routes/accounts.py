from tests.site.routes.table import ADMINS, FORM, routes

PUBLIC = {"password-forgotten", "password-link"}

ROUTES = [
    *routes(FORM, ADMINS, "user", "password-reset tokens-revoke"),
    *routes("POST", ADMINS, "user", "user-unlock api:users-unlock api:users-reset-password api:users-revoke-tokens"),
    *routes("GET", ADMINS, "user", "api:users-sign-in"),
]
