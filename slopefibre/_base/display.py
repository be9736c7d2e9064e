"""Display in a notebook."""


class Displayed:
    """Shows as a table and a picture. The drawing code is loaded only when a notebook asks."""

    def _repr_html_(self) -> str:
        from .._report.report import notebook_html

        return notebook_html(self)
