from django.urls import path

from catalog.views import editing, products, tables

urlpatterns = [
    path("products/", products.product_list, name="products"),
    path("products/add/", editing.product_add, name="product-add"),
    path("products/compare/", products.product_comparison, name="product-comparison"),
    path("products/<slug:code>/", products.product_detail, name="product"),
    path("products/<slug:code>/edit/", editing.product_edit, name="product-edit"),
    path("products/<slug:code>/delete/", editing.product_delete, name="product-delete"),
    path("products/<slug:code>/interval/", editing.interval_set, name="product-interval"),
    path("products/intervals/<int:pk>/withdraw/", editing.interval_withdraw, name="product-interval-withdraw"),
    path("catalogue/", tables.table_list, name="catalogue"),
    path("catalogue/flanges/", tables.flange_list, name="flanges"),
    path("catalogue/<slug:table_id>/", tables.table_detail, name="catalogue-table"),
]
