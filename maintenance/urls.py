from django.urls import path

from maintenance.views import due, intervals, orders, services

urlpatterns = [
    path("overview/", due.overview_page, name="overview"),
    path("due/", due.due_list, name="due"),
    path("due/<int:pk>/", due.due_detail, name="due-state"),
    path("due/starting-points/", services.starting_points, name="starting-points"),
    path("work-orders/", orders.order_list, name="orders"),
    path("work-orders/plan/", orders.plan, name="plan"),
    path("work-orders/print/", orders.order_print, name="order-print"),
    path("work-orders/<int:pk>/", orders.order_detail, name="order"),
    path("work-orders/<int:pk>/edit/", orders.order_edit, name="order-edit"),
    path("work-orders/<int:pk>/start/", orders.order_start, name="order-start"),
    path("work-orders/<int:pk>/complete/", orders.order_complete, name="order-complete"),
    path("work-orders/<int:pk>/cancel/", orders.order_cancel, name="order-cancel"),
    path("vehicles/<int:pk>/work-orders/add/", orders.order_add, name="order-add"),
    path("services/", services.service_list, name="services"),
    path("services/<int:pk>/void/", services.service_void, name="service-void"),
    path("vehicles/<int:pk>/services/add/", services.vehicle_service_add, name="vehicle-service-add"),
    path("shafts/<int:pk>/services/add/", services.shaft_service_add, name="shaft-service-add"),
    path("intervals/", intervals.interval_page, name="intervals"),
    path("overrides/add/", intervals.class_override, name="class-override"),
    path("overrides/<int:pk>/withdraw/", intervals.override_withdraw, name="override-withdraw"),
    path("vehicles/<int:pk>/overrides/add/", intervals.vehicle_override, name="vehicle-override"),
    path("shafts/<int:pk>/overrides/add/", intervals.shaft_override, name="shaft-override"),
]
