"""The infection while it is rare: reproduction numbers and extinction, from the flows alone.

Every array here has a leading axis of scenarios, so that a sweep is one call.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from zika_dash.definition.formula import Value
from zika_dash.definition.values import Scope
from zika_dash.engine.native import Floats
from zika_dash.lazy import lazy

_NUDGE = 1e-100  # an imaginary step gives derivatives with no rounding error (Squire and Trapp)
_CRITICAL = 1 + 1e-13


@dataclass(frozen=True)
class Invasion:
    """Rates for one infected individual at the disease-free state, as [scenario, child, parent]."""

    shape: tuple[int, ...]
    infections: Floats  # F of the next-generation matrix
    births: Floats  # other new infected that leave the parent as it is; counted in V
    moves: Floats  # the individual goes on to another infected compartment
    removal: Floats  # [scenario, parent]: it stops being infected
    onward: Floats  # [scenario, parent]: the part of moves and removal that runs through stages
    onward_to: Floats  # [child, parent]: 1 where that flow ends in an infected compartment
    stages: Floats  # [scenario, parent]
    vector: Floats

    @lazy
    def next_generation(self) -> Floats:
        """F V⁻¹. A chain of stages acts as one compartment with the same stay and survival."""
        other = self.removal + self.moves.sum(axis=1)
        through, stay = self._through_stages(other)
        with np.errstate(all="ignore"):
            onward = np.where(self.onward > 0, through / stay, 0)
        arrivals = self.births + self.moves + self.onward_to * onward[:, None, :]
        return self.infections @ _inverse(_diagonal(other + onward) - arrivals)

    @lazy
    def per_generation(self) -> Floats:
        return _spectral_radius(self.next_generation)

    def per_person(self) -> Floats:
        """The type reproduction number of all who are not vectors (Roberts and Heesterbeek)."""
        vectors, people = np.flatnonzero(self.vector), np.flatnonzero(1 - self.vector)
        if len(vectors) == 0:
            return self.per_generation
        from_people, from_vectors = (self.next_generation[:, :, i] for i in (people, vectors))
        among_vectors = from_vectors[:, vectors]
        via_vectors = _inverse(np.eye(len(vectors)) - among_vectors) @ from_people[:, vectors]
        radius = _spectral_radius(from_people[:, people] + from_vectors[:, people] @ via_vectors)
        return np.where(_spectral_radius(among_vectors) < 1, radius, np.nan)

    @lazy
    def extinction(self) -> Floats:
        """The smallest fixed point of the offspring generating functions, as [scenario, parent].

        Newton's method falls to it monotonically from certain survival. Working with the chance
        of survival keeps the digits that 1 - q would lose near R0 = 1.
        """
        size = len(self.vector)
        dies_out = self.per_generation[:, None] <= _CRITICAL
        survival = np.ones_like(self.removal)
        nudges = 1j * _NUDGE * np.eye(size)
        for _step in range(80):
            images = self._survival_map(survival[:, :, None] + nudges)
            gap = np.where(dies_out, 0, survival - images[:, :, 0].real)
            step = _inverse(np.eye(size) - images.imag / _NUDGE) @ gap[:, :, None]
            step = np.where(gap.any(axis=1, keepdims=True), step[:, :, 0], 0)
            survival = np.clip(survival - step, 0, 1)
            if not np.any(np.abs(step) > 1e-10):
                break
        return np.where(dies_out, 1.0, 1 - survival)

    def _survival_map(self, survival: Value) -> Value:
        """One generation: each parent's chance of lasting descendants, given its children's."""
        lasting = (self.infections + self.births).transpose(0, 2, 1) @ survival
        leaving = (self.removal + self.moves.sum(axis=1))[:, :, None]
        through, stay = self._through_stages(leaving + lasting)
        moved = self.moves.transpose(0, 2, 1) @ survival
        return through * (self.onward_to.T @ survival) + stay * (lasting + moved)

    def _through_stages(self, hazard: Value) -> tuple[Value, Value]:
        """The chance of passing every stage under a competing hazard, and the mean stay."""
        extra = (..., *[None] * (hazard.ndim - 2))
        onward, stages = self.onward[extra], self.stages[extra]
        with np.errstate(all="ignore"):
            if not self.onward.any():
                return 0 * hazard, np.where(hazard.real > 0, 1 / hazard, 0)
            ratio = hazard / (stages * onward)
            through = np.where(onward > 0, np.exp(-stages * np.log1p(ratio)), 0)
            # (1 - through) / hazard loses its digits as the hazard vanishes; its series does not.
            series = (1 - (stages + 1) * ratio / 2) / onward
            stay = np.where(np.abs(ratio * stages) < 1e-5, series, (1 - through) / hazard)
        return through, np.where(np.isfinite(stay), stay, 0)


def linearise(scope: Scope) -> Invasion:
    model = scope.model
    shape = np.broadcast_shapes(*(np.shape(scope[name]) for name in model.parameters))
    place = {name: i for i, name in enumerate(model.infected)}
    size = len(place)
    nudges = 1j * _NUDGE * np.eye(size).reshape(size, size, *[1] * len(shape))
    nudged = scope.given(scope.disease_free() | {name: nudges[i] for name, i in place.items()})

    infections, births, moves = np.zeros((3, size, size, *shape))
    removal, onward = np.zeros((2, size, *shape))
    onward_to, stages = np.zeros((size, size)), np.ones((size, *shape))
    for flow in model.flows:
        source, target = place.get(flow.source or ""), place.get(flow.target or "")
        if source is None and target is None:
            continue
        slope = np.broadcast_to(np.imag(flow.rate(nudged)) / _NUDGE, (size, *shape))
        if source is None:
            (infections if flow.infection else births)[target] += slope
        elif flow.target and (count := model.compartments[flow.source or ""].stages):
            onward[source], stages[source] = slope[source], scope[count]
            if target is not None:
                onward_to[target, source] = 1
        elif target is None:
            removal[source] += slope[source]
        else:
            moves[target, source] += slope[source]

    def stacked(array: Floats, axes: int) -> Floats:
        return np.moveaxis(array.reshape(*array.shape[:axes], -1), -1, 0)

    matrices = (stacked(matrix, 2) for matrix in (infections, births, moves))
    vector = np.array([model.compartments[name].vector for name in place], dtype=float)
    infections, births, moves = matrices
    removal, onward, stages = (stacked(array, 1) for array in (removal, onward, stages))
    return Invasion(shape, infections, births, moves, removal, onward, onward_to, stages, vector)


def _diagonal(rows: Floats) -> Floats:
    return rows[:, :, None] * np.eye(rows.shape[1])


def _inverse(matrices: Floats) -> Floats:
    """Each inverse, or nan where there is none."""
    with suppress(np.linalg.LinAlgError):
        if np.isfinite(matrices).all():
            return np.asarray(np.linalg.inv(matrices), float)
    with np.errstate(all="ignore"):
        sign, size = np.linalg.slogdet(matrices)
    regular = np.reshape((sign != 0) & np.isfinite(size), (-1, 1, 1))
    inverses = np.linalg.inv(np.where(regular, matrices, np.eye(matrices.shape[1])))
    return np.where(regular, inverses, np.nan)


def _spectral_radius(matrices: Floats) -> Floats:
    finite = np.isfinite(matrices).all(axis=(1, 2))
    values = np.linalg.eigvals(np.where(np.reshape(finite, (-1, 1, 1)), matrices, 0))
    return np.where(finite, np.abs(values).max(axis=1, initial=0), np.nan)
