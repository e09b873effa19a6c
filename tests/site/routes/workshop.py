from catalog.models import IntervalRule, ProductInterval
from core.models import AuditEntry
from sizing.calculators import CALCULATORS
from tests.site.routes.table import (
    ADMINS,
    CURATORS,
    EDITORS,
    EVERYONE,
    FITTERS,
    FORM,
    MANAGERS,
    PLANNERS,
    READERS,
    SENDERS,
    WORKSHOP,
    readable,
    routes,
)

PUBLIC = {"sign-in", "set-up", "health", "api-reference", "api:schema", "offline-worker"}


def export():
    return ["vehicles", "csv"]


def product():
    return ["spicer-slip-2055"]


def table():
    return ["klein-run-out"]


def calculator():
    return ["balance"]


def own_product():
    return ["own-1"]


def own_interval():
    return [ProductInterval.objects.get().pk]


def interval():
    return [IntervalRule.objects.first().pk]


def audit_entry():
    return [AuditEntry.objects.first().pk]


PAGES = [
    *routes("GET", EVERYONE, "", "home"),
    *routes("POST", EVERYONE, "", "sign-out"),
    *routes(FORM, EVERYONE, "", "password"),
    # Another user's account is the administrators' business.
    *routes("GET", ADMINS, "user", "user"),
    *routes(FORM, ADMINS, "user", "token-add user-edit"),
    *routes("POST", ADMINS, "token", "token-revoke"),
    *routes("GET", ADMINS, "job", "job job-file"),
    *routes("GET", ADMINS, "", "audit users depots"),
    *routes(FORM, ADMINS, "", "user-add depot-add"),
    *routes(FORM, ADMINS, "depot", "depot-edit depot-delete"),
    *routes("GET", READERS, "", "overview due orders services intervals products search export jobs"),
    *routes("GET", READERS, "", "vehicles shafts readings held-readings"),
    *routes("GET", READERS, export, "export-file"),
    *routes(FORM, PLANNERS, "", "import starting-points"),
    *routes("GET", READERS, "vehicle", "vehicle"),
    *routes(FORM, EDITORS, "", "vehicle-add"),
    *routes(FORM, EDITORS, "vehicle", "vehicle-edit vehicle-depart vehicle-reinstate"),
    *routes(FORM, FITTERS, "vehicle", "vehicle-fit reading-add"),
    *routes(FORM, PLANNERS, "vehicle", "meter-replace order-add"),
    *routes(FORM, PLANNERS, "replacement", "replacement-withdraw"),
    *routes("GET", READERS, "reading", "reading"),
    *routes("POST", PLANNERS, "reading", "reading-rule"),
    *routes(FORM, PLANNERS, "reading", "reading-correct reading-void"),
    *routes("GET", READERS, "shaft", "shaft"),
    *routes(FORM, FITTERS, "", "shaft-add"),
    *routes(FORM, FITTERS, "shaft", "shaft-edit shaft-fit shaft-remove shaft-scrap"),
    *routes(FORM, PLANNERS, "installation", "installation-correct installation-withdraw"),
    *routes("GET", READERS, "due", "due-state"),
    *routes("GET", READERS, "order", "order"),
    *routes("POST", PLANNERS, "", "plan"),
    *routes("POST", READERS, "", "order-print"),
    *routes(FORM, PLANNERS, "order", "order-edit order-cancel order-reopen"),
    *routes("POST", WORKSHOP, "order", "order-start"),
    *routes(FORM, WORKSHOP, "order", "order-complete"),
    *routes(FORM, WORKSHOP, "vehicle", "vehicle-service-add"),
    *routes(FORM, WORKSHOP, "shaft", "shaft-service-add"),
    *routes(FORM, PLANNERS, "service", "service-void service-correct"),
    *routes(FORM, MANAGERS, "", "class-override"),
    *routes(FORM, MANAGERS, "vehicle", "vehicle-override"),
    *routes(FORM, MANAGERS, "shaft", "shaft-override"),
    *routes(FORM, MANAGERS, "override", "override-withdraw"),
    *routes("GET", READERS, "", "today inspections defects out-of-service"),
    *routes("GET", READERS, "order", "scan-order"),
    *routes("GET", READERS, "vehicle", "scan-vehicle"),
    *routes("GET", READERS, "shaft", "scan-shaft"),
    *routes("GET", WORKSHOP, "vehicle", "vehicle-work"),
    *routes("GET", WORKSHOP, "shaft", "shaft-work checklist balance-preview"),
    *routes("POST", READERS, "", "vehicles-labels shafts-labels"),
    *routes("POST", READERS, "vehicle", "vehicle-labels"),
    *routes("POST", READERS, "shaft", "shaft-labels"),
    *routes("GET", READERS, "inspection", "inspection"),
    *routes("POST", READERS, "inspection", "inspection-print"),
    *routes(FORM, WORKSHOP, "inspection", "inspection-void"),
    *routes("GET", READERS, "photo", "photo"),
    *routes("GET", READERS, "defect", "defect"),
    *routes(FORM, WORKSHOP, "defect", "defect-mend"),
    *routes(FORM, MANAGERS, "defect", "defect-defer"),
    *routes(FORM, WORKSHOP, "shaft", "repair-add balance-add"),
    *routes(FORM, FITTERS, "shaft", "shaft-swap"),
    *routes(FORM, PLANNERS, "repair", "repair-void repair-correct"),
    *routes(FORM, PLANNERS, "defect", "defect-undo-mending"),
    *routes(FORM, PLANNERS, "shaft", "shaft-undo-scrapping"),
    *routes("GET", READERS, "balance", "balance-check"),
    *routes(FORM, PLANNERS, "balance", "balance-void"),
    *routes(FORM, FITTERS, "vehicle", "event-add"),
    *routes(FORM, PLANNERS, "event", "event-void"),
    *routes(FORM, WORKSHOP, "order", "expense-add"),
    *routes("POST", PLANNERS, "expense", "expense-remove"),  # It is not the technician's own.
    *routes("GET", READERS, "", "product-comparison catalogue flanges calculators"),
    *routes(FORM, READERS, "", "verify"),
    *routes("GET", READERS, product, "product"),
    *routes("GET", READERS, table, "catalogue-table"),
    *routes("GET", READERS, calculator, "calculator"),
    *routes(FORM, CURATORS, "", "product-add"),
    *routes(FORM, CURATORS, own_product, "product-edit product-delete product-interval"),
    *routes(FORM, CURATORS, own_interval, "product-interval-withdraw"),
]
API = [
    *routes("GET", READERS, "", "api:catalogue api:flanges api:driveline-examples"),
    *routes("GET", READERS, table, "api:catalogue-table"),
    *routes("GET", READERS, product, "api:products-parts"),
    *routes("POST", READERS, "", " ".join(["api:verify", *(f"api:calculate-{slug}" for slug in CALCULATORS)])),
    *readable("product-intervals", own_interval),
    *routes("POST", CURATORS, "", "api:products-list api:product-intervals-list"),
    *routes("PATCH DELETE", CURATORS, own_product, "api:products-detail"),
    *routes("DELETE", CURATORS, own_interval, "api:product-intervals-detail"),
    *readable("inspections", "inspection"),
    *routes("POST", WORKSHOP, "", "api:inspections-list api:repairs-list api:balance-checks-list api:expenses-list"),
    *routes("POST", WORKSHOP, "inspection", "api:inspections-void api:inspections-photos"),
    *routes("POST", READERS, "inspection", "api:inspections-print"),
    *readable("photos", "photo"),
    *routes("GET", READERS, "photo", "api:photos-file"),
    *readable("defects", "defect"),
    *routes("POST", WORKSHOP, "defect", "api:defects-mend"),
    *routes("POST", MANAGERS, "defect", "api:defects-defer"),
    *readable("holds", "hold"),
    *readable("repairs", "repair"),
    *routes("POST", PLANNERS, "repair", "api:repairs-void api:repairs-correct"),
    *routes("POST", PLANNERS, "defect", "api:defects-undo-mending"),
    *routes("POST", PLANNERS, "shaft", "api:shafts-undo-scrapping"),
    *readable("balance-checks", "balance"),
    *routes("POST", PLANNERS, "balance", "api:balance-checks-void"),
    *readable("events", "event"),
    *routes("POST", FITTERS, "", "api:events-list"),
    *routes("POST", PLANNERS, "event", "api:events-void"),
    *readable("expenses", "expense"),
    *routes("DELETE", PLANNERS, "expense", "api:expenses-detail"),
    *routes("GET", READERS, "shaft", "api:shafts-checklist api:shafts-story api:shafts-wear"),
    *routes("GET", READERS, "", "api:work-orders-today"),
    *routes("POST", READERS, "", "api:labels"),
    *readable("vehicles", "vehicle"),
    *routes("POST", EDITORS, "", "api:vehicles-list"),
    *routes("PATCH", EDITORS, "vehicle", "api:vehicles-detail"),
    *routes("POST", EDITORS, "vehicle", "api:vehicles-depart api:vehicles-reinstate"),
    *readable("shafts", "shaft"),
    *routes("POST", FITTERS, "", "api:shafts-list"),
    *routes("PATCH", FITTERS, "shaft", "api:shafts-detail"),
    *routes("POST", FITTERS, "shaft", "api:shafts-fit api:shafts-move api:shafts-remove api:shafts-scrap"),
    *readable("installations", "installation"),
    *routes("PATCH", PLANNERS, "installation", "api:installations-detail"),
    *routes("POST", PLANNERS, "installation", "api:installations-withdraw"),
    *readable("readings", "reading"),
    *routes("POST", SENDERS, "", "api:readings-list"),
    *routes("POST", PLANNERS, "reading", "api:readings-rule api:readings-correct api:readings-void"),
    *readable("meter-replacements", "replacement"),
    *routes("POST", PLANNERS, "", "api:meter-replacements-list"),
    *routes("DELETE", PLANNERS, "replacement", "api:meter-replacements-detail"),
    *routes("GET", READERS, "", "api:meter-replacements-suggested api:due-overview api:search"),
    *readable("due", "due"),
    *routes("POST", PLANNERS, "", "api:due-starting-points api:work-orders-list api:work-orders-plan api:imports"),
    *readable("work-orders", "order"),
    *routes("GET", READERS, "order", "api:work-orders-instructions"),
    *routes("POST", READERS, "", "api:work-orders-print api:tokens-list api:users-password"),
    *routes("PATCH", PLANNERS, "order", "api:work-orders-detail"),
    *routes("POST", PLANNERS, "order", "api:work-orders-cancel api:work-orders-reopen"),
    *routes("POST", WORKSHOP, "order", "api:work-orders-start api:work-orders-complete"),
    *readable("services", "service"),
    *routes("POST", WORKSHOP, "", "api:services-list"),
    *routes("POST", PLANNERS, "service", "api:services-void api:services-correct"),
    *readable("overrides", "override"),
    *routes("POST", MANAGERS, "", "api:overrides-list"),
    *routes("DELETE", MANAGERS, "override", "api:overrides-detail"),
    *readable("products", product),
    *readable("intervals", interval),
    *routes("GET", READERS, export, "api:exports"),
    *readable("depots", "depot"),
    *routes("POST", ADMINS, "", "api:depots-list api:users-list"),
    *routes("PATCH DELETE", ADMINS, "depot", "api:depots-detail"),
    *routes("GET", READERS, "", "api:users-list api:tokens-list api:jobs-list"),
    *routes("GET PATCH", ADMINS, "user", "api:users-detail"),
    *routes("GET DELETE", ADMINS, "token", "api:tokens-detail"),
    *routes("GET", ADMINS, "job", "api:jobs-detail api:jobs-file"),
    *readable("audit", audit_entry, ADMINS),
]
ROUTES = PAGES + API
