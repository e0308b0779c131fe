"""The night as JUnit XML, which build servers and monitors can read."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from planproof.outputs.files import write_bytes

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Check:
    name: str
    text: str
    fault: str | None = None
    """`failure` if the plan missed a gate, and `error` if something could not be done."""


def write_junit(suite: str, checks: list[Check], verdict: list[str], seconds: float, path: Path) -> None:
    """The verdict's lines are the output of the whole suite."""
    root = Element("testsuites")
    counts = {f"{kind}s": str(sum(each.fault == kind for each in checks)) for kind in ("failure", "error")}
    node = SubElement(
        root, "testsuite", counts, name=_fit(suite), tests=str(len(checks)), time=f"{seconds:.1f}"
    )
    for check in checks:
        case = SubElement(node, "testcase", classname=_fit(f"planproof.{suite}"), name=_fit(check.name))
        message = {"message": _fit(check.text.partition("\n")[0])} if check.fault else {}
        SubElement(case, check.fault or "system-out", message).text = _fit(check.text)
    if verdict:
        SubElement(node, "system-out").text = _fit("\n".join(verdict))
    indent(root)
    write_bytes(path, [tostring(root, "utf-8", xml_declaration=True), b"\n"])


def _fit(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)
