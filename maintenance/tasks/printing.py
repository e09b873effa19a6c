from collections import defaultdict

from django.db.models import Prefetch

from core.models import Job
from core.progress import Progress
from core.services import jobs
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from maintenance import queries
from maintenance.models import Defect, WorkOrder
from maintenance.pdf.inspections import inspection_pdf
from maintenance.pdf.labels import labels_pdf
from maintenance.pdf.orders import work_orders_pdf
from maintenance.queries.other_depots import defects_as_seen
from maintenance.services.printing import PRINT_INSPECTION, PRINT_LABELS, PRINT_ORDERS


@jobs.handles(PRINT_ORDERS)
def print_work_orders(job: Job, progress: Progress) -> jobs.Output:
    ids = job.arguments["order_ids"]
    found = WorkOrder.objects.filter(fleet.in_scope(jobs.actor_of(job), "vehicle__depot")).only("pk").in_bulk(ids)
    orders = [found[pk] for pk in ids if pk in found]
    if not orders:
        raise LookupError("None of these work orders is at one of your depots any more.")
    name = orders[0].number if len(orders) == 1 else f"work-orders-{job.created_at.date()}"
    return jobs.Output(f"{name}.pdf", work_orders_pdf(orders, job.arguments["base_url"], progress))


@jobs.handles(PRINT_INSPECTION)
def print_inspection(job: Job, progress: Progress) -> jobs.Output:
    actor = jobs.actor_of(job)
    defects = Prefetch("defects", defects_as_seen(Defect.objects.all(), fleet.depot_ids(actor)))
    inspection = queries.inspections(actor).prefetch_related(defects).get(pk=job.arguments["inspection_id"])
    return jobs.Output(f"{inspection.number}.pdf", inspection_pdf(inspection, job.arguments["base_url"]))


@jobs.handles(PRINT_LABELS)
def print_labels(job: Job, progress: Progress) -> jobs.Output:
    vehicles = fleet.vehicles(jobs.actor_of(job)).filter(pk__in=job.arguments["vehicle_ids"])
    fitted = defaultdict(list)
    for shaft in fleet.shafts(jobs.actor_of(job)).filter(fleet.is_fitted(vehicle__in=vehicles)):
        fitted[shaft.installation.vehicle_id if shaft.installation else None].append(shaft)
    subjects: list[Vehicle | Shaft] = []
    for vehicle in vehicles:
        subjects += [vehicle, *fitted[vehicle.pk]]
    subjects += fleet.shafts(jobs.actor_of(job)).filter(pk__in=job.arguments["shaft_ids"])
    return jobs.Output("labels.pdf", labels_pdf(subjects, job.arguments["base_url"], progress))
