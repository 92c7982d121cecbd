# %% [markdown]
# # Designing a backbone from Python
#
# Run this as a script, or open it as a notebook in an editor that knows `# %%` cells.

# %%
from pathlib import Path

import attrs
import networkx as nx  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray

import metaheur as mh
from metaheur.testing import check_rcl
from metaheur_tnllp import DemandAllocation, LinkSwitch, Network, NodeOff

# %% [markdown]
# ## An instance from a networkx graph
#
# Each node is a city, with an access node and a site for a transit node.

# %%
rng = np.random.default_rng(1)
cities = nx.complete_graph([f"C{number}" for number in range(10)])
for city in cities:
    cities.nodes[city]["pos"] = tuple(rng.uniform(0, 500, 2))
demands = {pair: int(rng.integers(1, 100)) for pair in cities.edges}
network = Network.from_graph(cities, demands=demands, link_factor=50, node_cost=20_000)
print(*network.describe(), sep="\n")

# %% [markdown]
# ## Solve it with a preset

# %%
first = mh.solve(network, "g1", seed=1)
print(f"g1 costs {first.objective:,.0f}:", network.costs(first.solution))

# %% [markdown]
# ## Compose an algorithm, with a part of your own


# %%
@attrs.frozen
class Tournament(mh.RCL):
    """The best of a few random candidates."""

    size: int = 3

    def select(self, costs: NDArray[np.float64], rng: np.random.Generator) -> int:
        rivals = rng.integers(len(costs), size=self.size)
        return int(rivals[costs[rivals].argmin()])


check_rcl(Tournament())
grasp = mh.Grasp(DemandAllocation(), Tournament(), mh.Descent([NodeOff(), LinkSwitch()]))

# %% [markdown]
# ## Go on from the first result, and watch the run


# %%
def report(progress: mh.Progress) -> None:
    if progress.last_improvement == progress.iteration:
        print(f"iteration {progress.iteration}: {progress.objective:,.0f}")


stop = mh.NoImprovement(20) | mh.Seconds(10)
best = mh.solve(network, grasp, stop=stop, start=first, callback=report)
print(f"{1 - best.objective / first.objective:.1%} cheaper; stopped by {best.stopped_by}")

# %% [markdown]
# ## Use the design

# %%
design = network.to_graph(best.solution)
busiest = max(design.edges(data="capacity"), key=lambda link: link[2])
print("The busiest link joins {} and {}, and carries {:,.0f}.".format(*busiest))

best.write(Path("backbone.json"))
mh.plot(network, best.solution, Path("backbone.svg"))
