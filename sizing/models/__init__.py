from sizing.models.conversions import Conversion
from sizing.models.drivelines import Revision, VehicleDriveline, VehicleType
from sizing.models.verifications import ProductUse, Verification

__all__ = ["Conversion", "ProductUse", "Revision", "VehicleDriveline", "VehicleType", "Verification"]
