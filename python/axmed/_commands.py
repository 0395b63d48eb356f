"""The commands as functions. Keywords are their flags, with _ for -; a window or a frame is "5x3" or (5, 3)."""

import os
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike, NDArray

from . import _core, _results
from ._core import Network
from ._errors import Note
from ._results import Analysis, Build, Check, Design, Entry, Evaluation, OptionalPart, Placement, Synthesis

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Network | Analysis | Path
Sources: TypeAlias = Source | Sequence[Source]
Size: TypeAlias = str | tuple[int, int]
Places: TypeAlias = str | ArrayLike
Images: TypeAlias = Path | NDArray[Any] | Sequence[Path | NDArray[Any]]
CostModel: TypeAlias = Literal["area", "published", "cas", "ops"]
Progress: TypeAlias = Callable[[float | None, str], object] | None


def _noted(name: object, read: tuple[Network, list[str]]) -> Network:
    for assumption in read[1]:
        warnings.warn(f"{name}: assumed: {assumption}", Note, 3)
    return read[0]


def network_of(source: Source) -> Network:
    if isinstance(source, Analysis):
        return source.network
    return source if isinstance(source, Network) else load(source)


def _listed(sources: Sources) -> list[Network | str]:
    each = [sources] if isinstance(sources, (Network, Analysis, str, os.PathLike)) else sources
    return [_name_or_network(source) for source in each]


def _name_or_network(source: Source) -> Network | str:
    if isinstance(source, Entry) and source.found_by:
        return source.source
    return network_of(source) if isinstance(source, (Network, Analysis)) else os.fspath(source)


def _named(sources: Sources) -> list[tuple[str, Network]]:
    return [
        (f"network {number}" if isinstance(source, Network) else source, network_of(source))
        for number, source in enumerate(_listed(sources), 1)
    ]


def load(source: Path, **reading: Any) -> Network:
    """Reads a file, or "catalog:NAME". What the text leaves open is assumed with a Note, or settled by keywords such
    as rank, inputs, output_wire, one_based and lines."""
    return _noted(source, _core.load(source, reading))


def parse(text: str, **reading: Any) -> Network:
    """Like load(), for the text itself: a graph, a list of pairs, or calls such as SORT(p[0], p[1])."""
    return _noted("<text>", _core.parse(text, reading))


def generate_exact(
    inputs: int | None = None, *, window: Size | None = None, rank: int | None = None, footprint: Places | None = None
) -> Network:
    """A textbook exact network for any size and rank. A footprint is "disc:R", "cross:R", "010/111/010" or an array."""
    return _core.generate_exact(dict(inputs=inputs, window=window, rank=rank, footprint=footprint))


def generate_clamp(k: int, *, window: Size | None = None, footprint: Places | None = None, **more: Any) -> Network:
    """The centre, held between the k-th smallest and the k-th largest of its neighbours, and proved to be that.

    With `evaluations` it searches for a cheaper one, and then also takes seed, cost and pipeline.
    """
    return _core.generate_clamp(dict(more, clamp=k, window=window, footprint=footprint))


def median_of_medians(*levels: int | Source, rank: int | None = None) -> Network:
    """A level is an odd number of inputs or a network. The first meets the inputs."""
    networks = [generate_exact(level) if isinstance(level, int) else network_of(level).unrolled() for level in levels]
    return _core.median_of_medians(networks, rank)


def analyze(
    network: Source, *, engine: str = "auto", time: float | None = None, progress: Progress = None, **more: Any
) -> Analysis:
    """Proves how far and how often a network errs. Only the engine "sample" gives an estimate.

    Further keywords: memory (in MiB), samples, seed, pipeline and tech.
    """
    net = network_of(network)
    return Analysis(
        **_results.attributes_of(_core.analyze(net, dict(more, engine=engine, time=time), progress)), network=net
    )


def design(
    *,
    inputs: int | None = None,
    window: Size | None = None,
    max_cost: float | None = None,
    saving: float | str | None = None,
    max_q: float | None = None,
    max_distance: int | None = None,
    exact: bool = False,
    cost: CostModel = "area",
    from_: Source | None = None,
    time: float | None = None,
    progress: Progress = None,
    **more: Any,
) -> Design:
    """Searches for the best network for a goal, from the catalogue's best. See `search.reached` of the result.

    Further keywords: rank, max_latency, pipeline, tech, cold, evaluations, seed, threads, method, lambda_, mutations,
    epsilon, engine, and output, a file that gets the best so far even on Ctrl-C.
    """
    more.update(inputs=inputs, window=window, max_cost=max_cost, saving=saving, max_q=max_q, exact=exact)
    more.update(max_distance=max_distance, cost=cost, from_=None if from_ is None else network_of(from_), time=time)
    text, (net,) = _core.design(more, progress)
    return Design(**_results.attributes_of(text), network=net)


def sweep(
    output: Path,
    *,
    inputs: int | None = None,
    window: Size | None = None,
    points: int = 20,
    repeats: int = 2,
    from_: Source | None = None,
    progress: Progress = None,
    **more: Any,
) -> list[Entry]:
    """Searches many cost targets into a folder, and returns the front. The same call, or the command, resumes it.

    Further keywords: distances, shard as (I, K), and those of design() but for its limits on cost and Q.
    """
    more.update(output=output, inputs=inputs, window=window, points=points, repeats=repeats)
    more.update(from_=None if from_ is None else network_of(from_))
    return _results.entries_of(_core.sweep(more, progress))


def front(
    sources: Sources,
    *,
    by: Literal["q", "distance"] = "q",
    cost: CostModel | None = None,
    progress: Progress = None,
    **more: Any,
) -> list[Entry]:
    """Proves networks and folders of them again, and keeps those that no other beats. Also takes tech."""
    return _results.entries_of(_core.front(_listed(sources), dict(more, by=by, cost=cost), progress))


def catalog(
    *,
    inputs: int | None = None,
    window: Size | None = None,
    max_q: float | None = None,
    max_distance: int | None = None,
    exact: bool = False,
    cost: CostModel = "area",
    progress: Progress = None,
    **more: Any,
) -> list[Entry]:
    """The built-in networks that keep every limit, proved afresh, the cheapest first.

    Further keywords: max_cost, max_latency, front, superseded, pipeline and tech.
    """
    more.update(inputs=inputs, window=window, max_q=max_q, max_distance=max_distance, exact=exact, cost=cost)
    return _results.entries_of(_core.catalog(more, progress))


def export(
    network: Source, format: str = "verilog", *, testbench: bool = False, progress: Progress = None, **circuit: Any
) -> str:
    """The network in one of the formats of docs/export.md; or with `testbench`, its bench.

    Keywords are its flags, such as name, width, signed, pipeline, arch and frame. A bench for C
    includes the file `header`.
    """
    return _core.export(network_of(network), dict(circuit, format=format, testbench=testbench), progress)


def synth(networks: Sources, *, progress: Progress = None, **circuit: Any) -> list[Synthesis]:
    """Measures networks with Yosys, and OpenSTA or nextpnr; with a frame, as video cores.

    Keywords: liberty, dont_use, activity, target, tech, and those of export() that shape hardware.
    """
    return [Synthesis(**each) for each in _results.attributes_of_each(_core.synth(_named(networks), circuit, progress))]


def build(
    *,
    clock: str,
    inputs: int | None = None,
    window: Size | None = None,
    max_q: float | None = None,
    max_distance: int | None = None,
    format: Literal["verilog", "vhdl"] = "verilog",
    from_: Sources = (),
    progress: Progress = None,
    **circuit: Any,
) -> Build:
    """The smallest circuit that meets a clock such as "148.5MHz" or "1.1ns". It is exact unless error is allowed.

    Further keywords: rank, testbench, exhaustive, threads, the target's as in synth(), and those of export() that say
    what the circuit must do. With a frame it is a video core.
    """
    circuit.update(clock=clock, inputs=inputs, window=window, max_q=max_q, max_distance=max_distance)
    text, code, bench = _core.build(_named(from_), dict(circuit, format=format), progress)
    return Build(**_results.attributes_of(text), code=code or None, testbench=bench or None)


def evaluate(networks: Sources, images: Images, *, progress: Progress = None, **more: Any) -> list[Evaluation]:
    """Scores networks under impulse noise, on files, folders or arrays.

    Further keywords: noise ("salt-and-pepper", "random-valued" or "sensor"), levels (shares such as 0.05), sigma,
    seed, window, threshold and bayer.
    """
    text = _core.evaluate(_listed(networks), dict(more, images=images), progress)
    return [Evaluation(**each) for each in _results.attributes_of_each(text)]


def place(network: Source, images: Images, *, progress: Progress = None, **more: Any) -> Placement:
    """Arranges a network's inputs to suit the images. Takes evaluations, threads and evaluate()'s keywords."""
    text, placed = _core.place(network_of(network), dict(more, images=images), progress)
    return Placement(placed, **_results.attributes_of(text))


def report(sources: Sources, images: Images = (), *, progress: Progress = None, **more: Any) -> str:
    """One page of HTML about networks and folders of them. Also takes cost and tech."""
    return _core.report(_listed(sources), dict(more, images=images), progress)


def check(files: Path | Sequence[Path], *, progress: Progress = None, **more: Any) -> Check:
    """Runs your own median, and proves it where that can be done. With `call`, this compiles and RUNS C or C++.

    Keywords: inputs, rank, time and seed; for software call, type and flags; for hardware top, input, output_port,
    signed, sorted ("lo,hi", or a list of such), and the dicts parameters and tie.
    """
    parameters = {name: str(value) for name, value in (more.pop("parameters", None) or {}).items()}
    return _results.check_of(*_core.check({"parameter": parameters, **more, "files": files}, progress))


def doctor() -> list[OptionalPart]:
    """The optional libraries and the outside tools, and whether each of them was found."""
    return [OptionalPart(**each) for each in _results.attributes_of_each(_core.doctor({}, None))]
