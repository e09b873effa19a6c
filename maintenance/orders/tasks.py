from core.jobs import services as jobs
from core.jobs.progress import Progress
from core.models import Job
from fleet import queries as fleet
from maintenance.models import WorkOrder
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.orders.services.printing import PRINT_ORDERS


@jobs.handles(PRINT_ORDERS)
def print_work_orders(job: Job, progress: Progress) -> jobs.Output:
    ids = job.arguments["order_ids"]
    found = WorkOrder.objects.filter(fleet.in_scope(jobs.actor_of(job), "vehicle__depot")).only("pk").in_bulk(ids)
    orders = [found[pk] for pk in ids if pk in found]
    if not orders:
        raise LookupError("None of these work orders is at one of your depots any more.")
    name = orders[0].number if len(orders) == 1 else f"work-orders-{job.created_at.date()}"
    return jobs.Output(f"{name}.pdf", work_orders_pdf(orders, job.arguments["base_url"], progress))
