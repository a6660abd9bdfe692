# SPDX-License-Identifier: GPL-2.0
"""Choosing the output, and with it the panel's node: an old one, or one that is added."""
from dataclasses import dataclass, replace

from .. import Failure
from ..datasheets import Panel
from ..panels import BY_COMPATIBLE
from . import Unfit, ChoiceMissing, graph, outputs
from .choices import Choices
from .families import registry as families
from .outputs import Output
from .plan import Plan
from .tree import Node, Tree

NOT_COVERED = ("adding a panel there is not covered: give the maker's overlay for a display with "
               "--overlay, or add a node as the manual's page on the binding shows")


@dataclass(frozen=True)
class Survey:
    """A board's outputs, by what can be done with them."""

    used: list[Output]  # an old panel hangs there, or its timings do
    free: list[Output]
    others: list[Output]  # they lead to a bridge, or belong to no family that is covered

    @classmethod
    def of(cls, tree: Tree) -> "Survey":
        used, free, others = outputs.with_panels(tree), [], []
        families.refuse_tree(tree)
        for device in (node for node in tree.nodes if node.compatibles):
            if family := families.of(device):
                sockets = [socket for socket in family.sockets(device) if not any(
                    old.node is socket.node and socket.end in (old.end, None)
                    and old.port in (socket.port, None, 0) for old in used)]
                used += [socket for socket in sockets if socket.timings]
                free += [socket for socket in sockets if not socket.timings and not socket.end]
                others += [socket for socket in sockets if socket.end]
                others += [other for other in family.other_outputs(device)
                           if not any(old.node is other.node for old in used)]
            # A DisplayPort controller most often leads to a socket on the board's edge.
            if (Output(device).source and Output(device).link and not device.matches("qcom,*-dp")
                    and not any(output.device is device for output in (*used, *free, *others))):
                others.append(Output(device))
        return cls(used, free, others)

    @property
    def everything(self) -> list[Output]:
        return sorted([*self.used, *self.free, *self.others], key=lambda output: (
            output.node.tree.nodes.index(output.node), output.port or 0))

    def link(self, output: Output) -> str | None:
        """As far as the output, or the old panel on it, tells."""
        node = output.panel
        if output.link in ("LVDS", "eDP"):
            return output.link
        if not node:
            return output.link if output.port is None else "LVDS"
        if "edp-panel" in node.compatibles or outputs.is_on_aux_bus(node):
            return "eDP"
        if "panel-lvds" in node.compatibles or "data-mapping" in node:
            return "LVDS"
        return next((BY_COMPATIBLE[name].link for name in node.compatibles
                     if name in BY_COMPATIBLE), output.link)

    def describe(self, output: Output) -> str:
        link = self.link(output) or "link unknown"
        if output.panel:
            facts = [*output.panel.compatibles[:1], link]
            if not output.panel.enabled:
                facts.append("disabled")
            return f"{output.panel} ({', '.join(facts)})"
        if output.timings:
            return f"{output.timings} ({link})"
        if output.end:
            return f"{link}, taken by {graph.owner(graph.remote(output.end))}"
        return f"{link}, " + ("free" if output in self.free else "not covered")


@dataclass(frozen=True)
class Placement:
    node: Node  # the panel's
    output: Output
    is_added: bool  # the output had no panel's node

    @property
    def device(self) -> Node:
        return self.output.device


def one_for_each_panel(found: list[Output]) -> list[Output]:
    firsts: dict[Node, Output] = {}
    for output in found:
        firsts.setdefault(output.panel or output.node, output)
    return list(firsts.values())


def unlinked_panels(tree: Tree, survey: Survey) -> list[Node]:
    return [node for node in tree.nodes
            if outputs.calls_itself_panel(node) and (node.compatibles or "backlight" in node)
            and not any(output.panel is node for output in survey.used)]


def by_source(tree: Tree, survey: Survey, name: str) -> Output:
    node = tree.find(name, "--source")
    for output in survey.everything:
        if node in (output.device, output.node, output.anchor, output.end):
            if output not in survey.others:
                return output
            if output.end:
                raise Unfit(f"{output.anchor} leads to {graph.owner(graph.remote(output.end))}, "
                            "which is no panel: choose another output")
            raise Failure(f"{output.node} is {output.link}, but {NOT_COVERED}")
    if Output(node).source or Output(node).link:
        families.refuse_device(node)
        raise Failure(f"{node} has no panel, and {NOT_COVERED}")
    raise ChoiceMissing(f"--source: {node} is not an LVDS or eDP output")


def by_node(tree: Tree, survey: Survey, name: str) -> Output | Node:
    """The panel's output; or just its node, if it has none."""
    listed = "; ".join(map(survey.describe, one_for_each_panel(survey.used)))
    candidates = f"the candidates are {listed}" if listed else "no output has a panel"
    try:
        node = tree.find(name, "--node")
    except Failure as failure:
        raise Failure(f"{failure}; {candidates}") from None

    for output in survey.everything:
        if output.panel is node:
            return output
    if node.stem == "panel" and (ends := graph.endpoints(node)):
        end = graph.remote(ends[0])
        return Output(graph.owner(end), graph.port_number(end), end, node)
    if node not in unlinked_panels(tree, survey):
        raise Failure(f"{node} is not a panel's node: {candidates}")
    return node


def only_free_output(tree: Tree, survey: Survey, panel: Panel, node: Node | None) -> Output:
    """node: a panel's, to which no output leads."""
    free = [output for output in survey.free if survey.link(output) == panel.link]
    if len(free) == 1:
        return free[0]
    if free:
        raise ChoiceMissing(f"the board has {len(free)} free {panel.link} outputs: choose one with "
                            "--source")

    families.refuse_soc(tree, panel)
    for output in survey.others:
        if output.link == panel.link and not output.end:
            raise Failure(f"{output.node} is {panel.link}, but {NOT_COVERED}")
    if node := node or next((node for node in unlinked_panels(tree, survey) if node.matches(
            "panel-lvds", "edp-panel", *BY_COMPATIBLE) or "data-mapping" in node), None):
        raise Unfit(f"no source leads to {node}: give the board's overlay for its display with "
                    "--overlay, or link the node's port to the source's")
    if survey.free or any(output.end for output in survey.others):
        raise Unfit(f"the board has no free {panel.link} output, which {panel.label} needs: "
                    + "; ".join(f"{output.anchor} is {survey.describe(output)}"
                                for output in survey.everything))
    raise Failure("no node in the tree is an LVDS or eDP output that is covered: if the board "
                  "has one, give the maker's overlay for a display with --overlay")


def by_default(tree: Tree, survey: Survey, panel: Panel) -> Output:
    used = one_for_each_panel(survey.used)
    sure = [output for output in used if survey.link(output) in ("LVDS", "eDP")]
    fitting = [output for output in sure if survey.link(output) == panel.link]
    has_free = any(survey.link(output) == panel.link for output in survey.free)
    if not used or (has_free and not fitting and used == sure):
        return only_free_output(tree, survey, panel, None)

    chosen = fitting or ([] if has_free else sure)
    chosen = [output for output in chosen if (output.panel or output.node).enabled] or chosen
    chosen = [output for output in chosen if output.panel] or chosen
    chosen = [output for output in chosen
              if output.panel and panel.compatible in output.panel.compatibles] or chosen
    if len(chosen) == 1:
        return chosen[0]

    listed = "; ".join(map(survey.describe, used))
    if chosen and all(output.panel for output in chosen):
        raise Failure(f"the tree has several panels: choose one with --node, from {listed}")
    if chosen or has_free:
        raise ChoiceMissing("the output is not settled: choose one with --source, or an old panel "
                            "with --node")
    raise Failure(f"no panel is surely on LVDS or eDP: choose one with --node, from {listed}")


def choose_output(tree: Tree, survey: Survey, panel: Panel, choices: Choices) -> Output:
    """Its panel is None if a node must be added, and not linked to it yet if its end is None."""
    if choices.source and not tree.candidates(choices.source) and not survey.everything:
        families.refuse_soc(tree, panel)
    output = None if choices.source is None else by_source(tree, survey, choices.source)
    named = None if choices.node is None else by_node(tree, survey, choices.node)

    if isinstance(named, Node):
        output = output or only_free_output(tree, survey, panel, named)
        if output.panel:
            raise Failure(f"{output.anchor} leads to {output.panel}, not to {named}")
        return replace(output, panel=named)
    if named and output and output.panel is not named.panel:
        if named.device is not output.device or tree.find(choices.source or "") is not named.device:
            raise Failure(f"{output.anchor} does not lead to {named.panel}: give only one of "
                          "--source and --node")
        return named
    return output or named or by_default(tree, survey, panel)


def add_panel(plan: Plan, output: Output) -> Placement:
    """Adds and links the panel's node, if the output has none."""
    family, node = families.of(output.device), output.panel
    if output.port is None or not family or (output.end and node):
        assert node
        return Placement(node, output, False)

    if timings := output.timings:
        plan.delete_child(output.node, timings, "the panel's node takes its place")
    if not node:
        node = plan.add_child(family.parent_for_panel(plan, output), "panel",
                              "the output had no panel", "notebook_panel")
    end = graph.remote(graph.link(plan, output.node, output.port, node, "panel"))
    return Placement(node, replace(output, panel=node, end=end), True)
