"""Channel labels → roles, units and signal quality."""

from .assignment import Montage, assign_roles
from .leads import Lead
from .roles import Role

__all__ = ["Lead", "Montage", "Role", "assign_roles"]
