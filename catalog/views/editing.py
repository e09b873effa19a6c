from functools import partial

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from catalog import queries
from catalog.forms import IntervalForm, ProductForm
from catalog.services import products
from catalog.views.products import get_product
from core.accounts.permissions import Permission
from core.pages.access import Request, requires
from core.pages.actions import action_page, posted
from core.pages.edits import edit_page


@requires(Permission.EDIT_CATALOGUE)
def product_add(request: Request) -> HttpResponse:
    return action_page(
        request,
        ProductForm(posted(request)),
        partial(products.add_product, request.user),
        title=_("Add a product"),
        submit=_("Add product"),
        done=_("The product is added."),
        back="products",
        open_result=True,
        template="catalog/product_form.html",
    )


@requires(Permission.EDIT_CATALOGUE)
def product_edit(request: Request, code: str) -> HttpResponse:
    product = get_product(code)
    return edit_page(
        request,
        product,
        ProductForm,
        partial(products.change_product, request.user, product),
        title=_("Edit %s") % product,
        submit=_("Save"),
        done=_("Saved."),
        back=product,
        template="catalog/product_form.html",
    )


@requires(Permission.EDIT_CATALOGUE)
def product_delete(request: Request, code: str) -> HttpResponse:
    product = get_product(code)
    return action_page(
        request,
        forms.Form(posted(request)),
        partial(products.delete_product, request.user, product),
        title=_("Delete %s") % product,
        intro=_("Only a product that no shaft has can be deleted."),
        submit=_("Delete product"),
        danger=True,
        done=_("The product is deleted."),
        back="products",
    )


@requires(Permission.EDIT_CATALOGUE)
def interval_set(request: Request, code: str) -> HttpResponse:
    product = get_product(code)
    return action_page(
        request,
        IntervalForm(posted(request)),
        partial(products.set_interval, request.user, product),
        title=_("Set an interval for %s") % product,
        intro=_("It replaces the whole default interval: a limit that you leave empty no longer applies."),
        submit=_("Save interval"),
        done=_("The interval is in force."),
        back=product,
    )


@requires(Permission.EDIT_CATALOGUE)
def interval_withdraw(request: Request, pk: int) -> HttpResponse:
    interval = get_object_or_404(queries.product_intervals(), pk=pk)
    return action_page(
        request,
        forms.Form(posted(request)),
        partial(products.withdraw_interval, request.user, interval),
        title=_("Withdraw the interval of %s") % interval,
        intro=_("The default for the vehicle's duty class applies again."),
        submit=_("Withdraw"),
        danger=True,
        done=_("The interval is withdrawn."),
        back=interval.product,
    )
