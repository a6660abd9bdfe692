# SPDX-License-Identifier: GPL-2.0
"""An SVG drawing. The XML library keeps a user's text as text."""
from typing import Iterable
from xml.etree import ElementTree

Point = tuple[float, float]
Attribute = str | float


def as_attributes(given: dict[str, Attribute]) -> dict[str, str]:
    return {name.replace("_", "-"): str(value) for name, value in given.items()}


class Drawing:
    def __init__(self, width: float, height: float, **attributes: Attribute) -> None:
        self.root = ElementTree.Element("svg", as_attributes(dict(
            xmlns="http://www.w3.org/2000/svg", width=width, height=height,
            viewBox=f"0 0 {width} {height}", font_family="sans-serif", font_size=13, **attributes)))
        self.add("rect", width=width, height=height, fill="white")

    def add(self, tag: str, **attributes: Attribute) -> ElementTree.Element:
        return ElementTree.SubElement(self.root, tag, as_attributes(attributes))

    def text(self, text: str, x: float, y: float, **attributes: Attribute) -> None:
        self.add("text", x=x, y=y, **attributes).text = text

    def path(self, tag: str, points: Iterable[Point], **attributes: Attribute) -> None:
        """A polyline or a polygon."""
        self.add(tag, points=" ".join(f"{x},{y}" for x, y in points), **attributes)

    def __str__(self) -> str:
        return f"{ElementTree.tostring(self.root, encoding='unicode')}\n"
