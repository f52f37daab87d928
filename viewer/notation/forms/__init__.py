"""How tools print and spell rotations: one row a form, after each tool's source or manual."""

from viewer.notation.forms import engines, graphics, numeric, robots, typed

# The first that matches takes the numbers.
FORMS = (*numeric.FORMS, *robots.FORMS, *graphics.FORMS, *engines.FORMS, *typed.FORMS)
