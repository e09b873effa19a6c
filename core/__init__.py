import core.renamed  # noqa: F401 - the names of earlier releases
