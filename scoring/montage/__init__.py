"""Channel labels → roles, units and signal quality."""

from .assignment import Lead, Montage, assign_roles
from .roles import Role

__all__ = ["Lead", "Montage", "Role", "assign_roles"]
