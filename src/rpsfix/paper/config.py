"""The schema of config/config.yaml."""

from typing import Annotated

from pydantic import AfterValidator, Field

from rpsfix.errors import InputError
from rpsfix.inputs.schema import Number, Numbers, Section, Weights, whole
from rpsfix.inputs.values import MAX_SEED
from rpsfix.pipeline.settings import Settings

_MAX_PAPER_RUNS = 10**7


def _positive(values: list[float]) -> list[float]:
    if min(values) <= 0:
        raise InputError("", f"is drawn on a logarithmic axis and must be positive, got {min(values):g}")
    return values


Runs = Annotated[int, whole(1, _MAX_PAPER_RUNS)]
Positives = Annotated[Numbers, AfterValidator(_positive)]
Positive = Annotated[Number, Field(gt=0)]
SolvableSize = Annotated[int, whole(3, 1000)]


class Games(Section):
    r0: Weights
    r1: Weights
    r2: Weights


class Switching(Section):
    K: Positive
    gamma: Annotated[Number, Field(gt=0, lt=1)]


class ConstantRow(Section):
    K: Positive
    s: Positives


class SwitchingRow(Section):
    s: Positives
    nu: Positives


Grid = Annotated[list[ConstantRow], Field(min_length=1)]


class SwitchingPath(Section):
    s: Number
    nu: Number
    K_minus: Number
    K_plus: Number


class Fig1(Section):
    s: Number
    K: Annotated[Positives, Field(min_length=2, max_length=2)]
    switching: SwitchingPath


class Fig5(Section):
    s: Number
    nu: Positives


class GammaScan(SwitchingRow):
    gamma: Numbers


class ValuesByGame(Section):
    r1: Positives
    r2: Positives


class ValueByGame(Section):
    r1: Positive
    r2: Positive


class Fig6(Section):
    gamma_scan: GammaScan
    survival_nu: Positives
    absorption_s: ValuesByGame


class Fig7(Section):
    nu: Positives
    inset_s: ValueByGame


class Fig8(Section):
    inset_K: Positive
    inset_s: Positives
    inset_runs: Runs
    direct: bool


class Fig9(Section):
    epsilon: Annotated[Numbers, Field(min_length=2, max_length=2)]
    K: Positives
    nu: Positives


class FigS1(Section):
    moran: Grid
    birth_death: Grid


class FigS2(Section):
    sizes: Annotated[list[SolvableSize], Field(min_length=2, max_length=2)]
    divisions: Annotated[int, whole(4, 200)]


class FigS3(Section):
    constant: Grid
    nu: Positives
    constant_histograms: Grid
    switching_histograms: Annotated[list[SwitchingRow], Field(min_length=1)]


class SwitchCounts(SwitchingRow):
    K: Positives


class FigS6(Section):
    switch_counts: SwitchCounts
    largest_s: Positive


class Exact(Section):
    tolerance: Annotated[Number, Field(ge=1e-9, le=1e-2)]
    refinements: Annotated[int, whole(0, 4)]
    largest_size: SolvableSize
    residual_size: SolvableSize


class Config(Settings):
    runs: Runs
    seed: Annotated[int, whole(0, MAX_SEED)]
    games: Games
    switching: Switching
    selection: Annotated[Positives, Field(min_length=2)]
    switching_rates: Annotated[Positives, Field(min_length=2)]
    constant_grid: Grid
    fig1: Fig1
    fig5: Fig5
    fig6: Fig6
    fig7: Fig7
    fig8: Fig8
    fig9: Fig9
    figS1: FigS1
    figS2: FigS2
    figS3: FigS3
    figS5: SwitchingRow
    figS6: FigS6
    exact: Exact
