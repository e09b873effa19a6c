from catalog.services.builtin import load_reference_data

__all__ = ["load_reference_data"]
