from django.urls import path

from sizing.views import calculators, conversions, drivelines, editor, types, verifying, workbench

urlpatterns = [
    path("verify/", verifying.verify_page, name="verify"),
    path("calculators/", calculators.calculator_list, name="calculators"),
    path("calculators/<slug:slug>/", calculators.calculator_page, name="calculator"),
    path("drivelines/", drivelines.driveline_list, name="drivelines"),
    path("drivelines/audit/", drivelines.audit, name="drivelines-audit"),
    path("drivelines/preview/", editor.preview, name="driveline-preview"),
    path("drivelines/<int:pk>/", drivelines.driveline_detail, name="driveline"),
    path("drivelines/<int:pk>/edit/", drivelines.driveline_edit, name="driveline-edit"),
    path("drivelines/<int:pk>/print/", drivelines.driveline_print, name="driveline-print"),
    path("drivelines/<int:pk>/save-as-type/", types.type_add, name="vehicle-type-add"),
    path("drivelines/revisions/<int:pk>/", drivelines.revision_detail, name="revision"),
    path("drivelines/revisions/<int:pk>/file/", drivelines.revision_file, name="revision-file"),
    path("drivelines/types/", types.type_list, name="vehicle-types"),
    path("drivelines/types/<int:pk>/give/", types.type_give, name="vehicle-type-give"),
    path("drivelines/types/<int:pk>/delete/", types.type_delete, name="vehicle-type-delete"),
    path("conversions/", conversions.conversion_list, name="conversions"),
    path("conversions/add/", conversions.conversion_add, name="conversion-add"),
    path("conversions/add/prospective/", conversions.prospective_add, name="prospective-add"),
    path("conversions/<int:pk>/", workbench.conversion_detail, name="conversion"),
    path("conversions/<int:pk>/preview/", workbench.preview, name="conversion-preview"),
    path("conversions/<int:pk>/remedies/", workbench.remedies, name="conversion-remedies"),
    path("conversions/<int:pk>/driveline/", conversions.conversion_driveline, name="conversion-driveline"),
    path("conversions/<int:pk>/approve/", conversions.conversion_approve, name="conversion-approve"),
    path("conversions/<int:pk>/withdraw/", conversions.conversion_withdraw, name="conversion-withdraw"),
    path("conversions/<int:pk>/close/", conversions.conversion_close, name="conversion-close"),
    path("conversions/<int:pk>/print/", conversions.conversion_print, name="conversion-print"),
    path("conversions/<int:pk>/file/", conversions.conversion_file, name="conversion-file"),
]
