"""Reference data. Rows marked `builtin` come from fixtures/ and are refreshed by each upgrade."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from catalog.choices import Design, DutyClass, ServiceKind
from catalog.rules.intervals import Interval


class Maker(models.Model):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    grease = models.CharField(max_length=200, blank=True)
    grease_source = models.CharField(max_length=200, blank=True)
    builtin = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Product(models.Model):
    code = models.SlugField(_("code"), unique=True)
    maker = models.ForeignKey(Maker, models.PROTECT, related_name="products")
    name = models.CharField(_("name"), max_length=100)
    design = models.CharField(_("design"), max_length=20, choices=Design, blank=True)
    size = models.PositiveIntegerField(_("size"))
    source = models.CharField(_("source"), max_length=200)
    builtin = models.BooleanField(default=False)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name


class IntervalLimits(models.Model):
    """The limits of one kind of service; whichever comes first applies."""

    kind = models.CharField(_("task"), max_length=10, choices=ServiceKind)
    km = models.PositiveIntegerField(_("km"), null=True, blank=True)
    months = models.PositiveSmallIntegerField(_("months"), null=True, blank=True)
    hours = models.PositiveIntegerField(_("hours"), null=True, blank=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=~models.Q(km=None, months=None, hours=None), name="%(class)s_has_a_limit"),
            models.CheckConstraint(
                condition=~models.Q(km=0) & ~models.Q(months=0) & ~models.Q(hours=0), name="%(class)s_limits_above_zero"
            ),
        ]


class IntervalRule(IntervalLimits):
    """A cell of the interval table or, with a maker, that maker's own rule for a range of sizes."""

    duty_class = models.CharField(_("duty class"), max_length=20, choices=DutyClass)
    maker = models.ForeignKey(Maker, models.CASCADE, null=True, blank=True, related_name="interval_rules")
    smallest_size = models.PositiveIntegerField(null=True, blank=True)
    largest_size = models.PositiveIntegerField(null=True, blank=True)
    source = models.CharField(_("source"), max_length=200)
    builtin = models.BooleanField(default=False)

    class Meta(IntervalLimits.Meta):
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.duty_class} {self.kind}: {self.interval}"

    @property
    def interval(self) -> Interval:
        return Interval(self.km, self.months, self.hours, self.source)

    def covers(self, product: Product) -> bool:
        in_range = (self.smallest_size or 0) <= product.size <= (self.largest_size or product.size)
        return self.maker_id == product.maker_id and in_range
