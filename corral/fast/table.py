"""Each batch's accelerator. The class must match exactly: a subclass may have changed the plain step."""

from typing import Any

from corral.fast.alone import AloneBlocks
from corral.fast.base import LearnerAccelerator
from corral.fast.corral import CorralSkipping
from corral.fast.naive_thompson import NaiveThompsonLeaps
from corral.fast.patient import PatientBlocks
from corral.fast.tapes.reader import MasterAccelerator
from corral.fast.thompson import ThompsonAccelerator
from corral.fast.tsallis_corral import TsallisCorralSkipping
from corral.fast.tsallis_inf import TsallisAccelerator
from corral.fast.ucb1 import UCB1Accelerator
from corral.fast.ucb_c import UCBCBlocks
from corral.fast.uniform import UniformBlocks
from corral.fast.warm_ups import UnevenWarmUps
from corral.learners.epsilon_greedy import EpsilonGreedyBatch
from corral.learners.exp3 import Exp3Batch
from corral.learners.scaled_ucb import ScaledUCBBatch
from corral.learners.successive_elimination import EliminationBatch
from corral.learners.thompson import BetaBatch, GaussianBatch
from corral.learners.tsallis_inf import ReducedVarianceBatch, TsallisBatch
from corral.learners.ucb1 import UCB1Batch
from corral.masters.best_alone import AloneBatch
from corral.masters.corral import CorralBatch
from corral.masters.naive_thompson import NaiveThompsonBatch
from corral.masters.patient import PatientBatch
from corral.masters.tsallis_corral import TsallisCorralBatch
from corral.masters.ucb_c import UCBCBatch
from corral.masters.uniform import UniformBatch

# Only these share and cache tapes, too: both end with a copy of a lane's state, which is known to be sound for them.
LEARNERS: dict[type, type[LearnerAccelerator[Any]]] = {
    UCB1Batch: UCB1Accelerator,
    BetaBatch: ThompsonAccelerator,
    TsallisBatch: TsallisAccelerator,
    **dict.fromkeys(
        (ReducedVarianceBatch, GaussianBatch, ScaledUCBBatch, EpsilonGreedyBatch, Exp3Batch, EliminationBatch),
        LearnerAccelerator,
    ),
}
MASTERS: dict[type, type[MasterAccelerator[Any]]] = {
    AloneBatch: AloneBlocks,
    UCBCBatch: UCBCBlocks,
    UniformBatch: UniformBlocks,
    NaiveThompsonBatch: NaiveThompsonLeaps,
    PatientBatch: PatientBlocks,
    CorralBatch: CorralSkipping,
    TsallisCorralBatch: TsallisCorralSkipping,
    UnevenWarmUps: TsallisCorralSkipping,
}
