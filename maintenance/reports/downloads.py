from django.http import FileResponse, Http404
from django.utils.translation import gettext as _

from maintenance.models.reports import Report


def report_download(report: Report, file_format: str) -> FileResponse:
    try:
        file = getattr(report, file_format).open()
    except FileNotFoundError as error:
        raise Http404(_("This report’s file is missing from the data folder.")) from error
    return FileResponse(file, as_attachment=True, filename=f"{report.file_stem}.{file_format}")
