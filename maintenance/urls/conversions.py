from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.api.conversions import ConversionOrders
from maintenance.views import conversions

urlpatterns = [
    path("work-orders/<int:pk>/parts/", conversions.part_name, name="conversion-part"),
    path("work-orders/<int:pk>/complete-conversion/", conversions.conversion_complete, name="conversion-complete"),
]

router = SimpleRouter()
router.register("conversion-orders", ConversionOrders, basename="conversion-orders")
api_urlpatterns = router.urls
