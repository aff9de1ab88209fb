# The public names. Each is imported when it is first used.

from .errors import ModelError as ModelError, UndefinedError as UndefinedError
from .estimation.bootstrap import bootstrap as bootstrap
from .estimation.census import Census as Census
from .estimation.count_model import CountModel as CountModel
from .matrices.branching_process import exact_extinction_risk as exact_extinction_risk
from .matrices.collapsing import collapse as collapse
from .matrices.construction_check import check_construction as check_construction
from .matrices.life_history import (
    LifeHistory as LifeHistory,
    build_matrix as build_matrix,
    leslie_matrix as leslie_matrix,
)
from .matrices.matrix import MatrixModel as MatrixModel
from .matrices.perturbation import (
    RateFormula as RateFormula,
    growth_rate_range as growth_rate_range,
    ltre as ltre,
    ltre_by_stage as ltre_by_stage,
    rate_for_growth as rate_for_growth,
    sensitivities as sensitivities,
)
from .matrices.seasons import Season as Season, SeasonalModel as SeasonalModel
from .matrices.transients import (
    attenuation as attenuation,
    inertia as inertia,
    inertia_bounds as inertia_bounds,
    reactivity as reactivity,
)
from .matrices.vital_rates import VitalRates as VitalRates
from .patches.dispersal import Dispersal as Dispersal
from .patches.in_patches import InPatches as InPatches
from .patches.metapopulation import Metapopulation as Metapopulation
from .patches.patch import Patch as Patch
from .processes.addition_removal import Addition as Addition, Removal as Removal
from .processes.allee_effect import AlleeEffect as AlleeEffect
from .processes.births import DiscreteBirths as DiscreteBirths, UniformBirths as UniformBirths
from .processes.catastrophe import Catastrophe as Catastrophe
from .processes.ceiling import Ceiling as Ceiling
from .processes.covariate import Covariate as Covariate
from .processes.custom import Custom as Custom
from .processes.demographic import Demographic as Demographic
from .processes.density_dependence import DensityDependence as DensityDependence
from .processes.during import During as During
from .processes.environment.matrix_set import MatrixSet as MatrixSet
from .processes.environment.observed_growth import ObservedGrowth as ObservedGrowth
from .processes.environment.rate_covariance import RateCovariance as RateCovariance
from .processes.environment.rate_ranges import RateRanges as RateRanges
from .processes.environment.rate_variation import RateVariation as RateVariation
from .processes.environment.stochastic_growth import (
    stochastic_log_growth as stochastic_log_growth,
    tuljapurkar_log_growth as tuljapurkar_log_growth,
)
from .processes.environment.variable_growth import VariableGrowth as VariableGrowth
from .processes.in_season import InSeason as InSeason
from .processes.inbreeding import Inbreeding as Inbreeding
from .processes.poisson_noise import PoissonNoise as PoissonNoise
from .processes.sampling_error import SamplingError as SamplingError
from .simulator.cells import Cells as Cells
from .simulator.model import generation_time_of as generation_time_of
from .simulator.probability import Probability as Probability
from .simulator.result import Result as Result
from .simulator.simulation import simulate as simulate
from .unstructured.bifurcation import long_run_sizes as long_run_sizes
from .unstructured.growth import GrowthModel as GrowthModel
from .viability.analysis import Analysis as Analysis, Comparison as Comparison
from .viability.parameter_sweep import sweep as sweep
from .viability.red_list import criterion_e as criterion_e
from .viability.risk_search import (
    largest_safe_harvest as largest_safe_harvest,
    search_for_risk as search_for_risk,
)
from .viability.risk_sensitivity import (
    rank_parameters as rank_parameters,
    risk_sensitivity as risk_sensitivity,
)
from .viability.scenario import Scenario as Scenario

__all__: list[str]
