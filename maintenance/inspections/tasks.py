from collections import defaultdict

from django.db.models import Prefetch

from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job
from fleet import queries as fleet
from fleet.models import Shaft, Vehicle
from maintenance.inspections import queries
from maintenance.inspections.pdf.labels import labels_pdf
from maintenance.inspections.pdf.report import inspection_pdf
from maintenance.inspections.services.printing import PRINT_INSPECTION, PRINT_LABELS
from maintenance.models import Defect
from maintenance.schedule.queries.other_depots import defects_as_seen


@jobs.handles(PRINT_INSPECTION)
def print_inspection(job: Job, progress: Progress) -> jobs.Output:
    actor = jobs.actor_of(job)
    defects = Prefetch("defects", defects_as_seen(Defect.objects.all(), fleet.depot_ids(actor)))
    inspection = queries.inspections(actor).prefetch_related(defects).get(pk=job.arguments["inspection_id"])
    return jobs.Output(f"{inspection.number}.pdf", inspection_pdf(inspection, job.arguments["base_url"]))


@jobs.handles(PRINT_LABELS)
def print_labels(job: Job, progress: Progress) -> jobs.Output:
    actor = jobs.actor_of(job)
    vehicles = fleet.vehicles(actor).filter(pk__in=job.arguments["vehicle_ids"])
    fitted = defaultdict(list)
    for shaft in fleet.shafts(actor).filter(fleet.is_fitted(vehicle__in=vehicles)):
        fitted[shaft.installation.vehicle_id if shaft.installation else None].append(shaft)
    subjects: list[Vehicle | Shaft] = []
    for vehicle in vehicles:
        subjects += [vehicle, *fitted[vehicle.pk]]
    subjects += fleet.shafts(actor).filter(pk__in=job.arguments["shaft_ids"])
    return jobs.Output("labels.pdf", labels_pdf(subjects, job.arguments["base_url"], progress))
