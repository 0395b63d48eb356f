"""The axmed commands as Python functions.

The keywords are the commands' flags, with _ in place of -. A window or a frame size is given as "5x3" or (5, 3).
"""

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
    """Issues a Note for each assumption that was made in reading a network, and returns the network."""
    for assumption in read[1]:
        warnings.warn(f"{name}: assumed: {assumption}", Note, 3)
    return read[0]


def network_of(source: Source) -> Network:
    """Returns the network that a source stands for, and loads it if the source is a path or a catalogue name."""
    if isinstance(source, Analysis):
        return source.network
    return source if isinstance(source, Network) else load(source)


def _listed(sources: Sources) -> list[Network | str]:
    """Converts one source or several to a list of names and networks."""
    each = [sources] if isinstance(sources, (Network, Analysis, str, os.PathLike)) else sources
    return [_name_or_network(source) for source in each]


def _name_or_network(source: Source) -> Network | str:
    """Returns the name of a path or of an Entry that has `found_by`, and the network of any other source."""
    if isinstance(source, Entry) and source.found_by:
        return source.source
    return network_of(source) if isinstance(source, (Network, Analysis)) else os.fspath(source)


def _named(sources: Sources) -> list[tuple[str, Network]]:
    """Loads each source and pairs it with its name. A source without a name is called "network N"."""
    return [
        (f"network {number}" if isinstance(source, Network) else source, network_of(source))
        for number, source in enumerate(_listed(sources), 1)
    ]


def load(source: Path, **reading: Any) -> Network:
    """Reads a network from a file, or from the catalogue as "catalog:NAME".

    Keywords such as rank, inputs, output_wire, one_based and lines settle what the text leaves open. Without them, each
    assumption is reported as a Note warning.
    """
    return _noted(source, _core.load(source, reading))


def parse(text: str, **reading: Any) -> Network:
    """Like load(), but reads a string: a graph, a list of pairs, or calls such as SORT(p[0], p[1])."""
    return _noted("<text>", _core.parse(text, reading))


def generate_exact(
    inputs: int | None = None, *, window: Size | None = None, rank: int | None = None, footprint: Places | None = None
) -> Network:
    """Returns a textbook exact network for any size and rank.

    A footprint is "disc:R", "cross:R", rows such as "010/111/010", or an array.
    """
    return _core.generate_exact(dict(inputs=inputs, window=window, rank=rank, footprint=footprint))


def generate_clamp(k: int, *, window: Size | None = None, footprint: Places | None = None, **more: Any) -> Network:
    """Returns a network that clamps the centre pixel between its k-th smallest and k-th largest neighbours.

    The network is proved to compute that function. With `evaluations`, a search looks for a cheaper network, and the
    keywords seed, cost and pipeline also apply.
    """
    return _core.generate_clamp(dict(more, clamp=k, window=window, footprint=footprint))


def median_of_medians(*levels: int | Source, rank: int | None = None) -> Network:
    """Returns a network in which each level takes the results of the level before it.

    A level is a network, or an odd number that stands for the exact median of that many inputs. The first level reads
    the inputs.
    """
    networks = [generate_exact(level) if isinstance(level, int) else network_of(level).unrolled() for level in levels]
    return _core.median_of_medians(networks, rank)


def analyze(
    network: Source, *, engine: str = "auto", time: float | None = None, progress: Progress = None, **more: Any
) -> Analysis:
    """Proves how large a network's rank errors are, and how often they occur.

    Only the engine "sample" gives an estimate in place of a proof.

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
    """Searches for the best network for a goal, starting from the catalogue's best.

    The result's `search.reached` says whether the goal was met.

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
    """Runs searches for many cost targets, saves the results in the folder `output`, and returns the Pareto front.

    Repeating the call, or running the same command, resumes the sweep.

    Further keywords: distances, shard as (I, K), and the keywords of design() except its limits on cost and Q.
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
    """Returns the Pareto front of some networks or folders of networks: the networks that no other one beats.

    The networks are proved again. Further keyword: tech.
    """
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
    """Returns the built-in networks that keep every limit, the cheapest first. Each network is proved again.

    Further keywords: max_cost, max_latency, front, superseded, pipeline and tech.
    """
    more.update(inputs=inputs, window=window, max_q=max_q, max_distance=max_distance, exact=exact, cost=cost)
    return _results.entries_of(_core.catalog(more, progress))


def export(
    network: Source, format: str = "verilog", *, testbench: bool = False, progress: Progress = None, **circuit: Any
) -> str:
    """Returns the network as text in one of the formats of docs/export.md or, with `testbench`, its testbench.

    The keywords are the command's flags, such as name, width, signed, pipeline, arch and frame. A testbench for C
    includes the file that `header` names.
    """
    return _core.export(network_of(network), dict(circuit, format=format, testbench=testbench), progress)


def synth(networks: Sources, *, progress: Progress = None, **circuit: Any) -> list[Synthesis]:
    """Synthesises and measures networks with Yosys, and OpenSTA or nextpnr. With `frame`, they are video cores.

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
    """Finds the smallest circuit that meets a clock such as "148.5MHz" or "1.1ns".

    The circuit is exact unless a limit allows error. With `frame`, the circuit is a video core.

    Further keywords: rank, testbench, exhaustive, threads, the keywords of synth() that describe the target, and the
    keywords of export() that say what the circuit must do.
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
    """Rearranges a network's inputs to suit the images.

    Further keywords: evaluations, threads, and the keywords of evaluate().
    """
    text, placed = _core.place(network_of(network), dict(more, images=images), progress)
    return Placement(placed, **_results.attributes_of(text))


def report(sources: Sources, images: Images = (), *, progress: Progress = None, **more: Any) -> str:
    """Returns an HTML page about some networks or folders of networks. Further keywords: cost and tech."""
    return _core.report(_listed(sources), dict(more, images=images), progress)


def check(files: Path | Sequence[Path], *, progress: Progress = None, **more: Any) -> Check:
    """Tests your median code, and proves it where possible. With `call`, this compiles and RUNS C or C++.

    Keywords: inputs, rank, time and seed; for software call, type and flags; for hardware top, input, output_port,
    signed, sorted ("lo,hi", or a list of such), and the dicts parameters and tie.
    """
    parameters = {name: str(value) for name, value in (more.pop("parameters", None) or {}).items()}
    return _results.check_of(*_core.check({"parameter": parameters, **more, "files": files}, progress))


def doctor() -> list[OptionalPart]:
    """Lists the optional libraries and the outside tools, and whether each of them was found."""
    return [OptionalPart(**each) for each in _results.attributes_of_each(_core.doctor({}, None))]
