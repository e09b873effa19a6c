from rest_framework.pagination import PageNumberPagination

from core.paging import Paginator


class Pagination(PageNumberPagination):
    django_paginator_class = Paginator
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
