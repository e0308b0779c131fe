"""What stands right under any answer: the plan's start, and what was assumed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from planproof_client.analysis.summary import StatedAssumption
from planproof_client.analysis.totals import day_in_words
from planproof_schema.wording import count_of

_THE_FEW = 4


@dataclass(frozen=True)
class Caveats:
    start: str
    main: dict[str, StatedAssumption]
    """The assumptions that touch most work, by code."""
    further: dict[str, StatedAssumption]
    accepted: list[str]

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> "Caveats":
        """A run that an earlier release stored has only its start."""
        moment, evidence = summary["plan_start"], summary.get("plan_start_evidence")
        time = f" at {moment[11:16]}" * (moment[11:16] != "00:00")
        start = f"The plan starts on {day_in_words(moment)}{time}{f': {evidence}' if evidence else ''}."
        ranked = list(summary.get("assumptions", {}).items())
        return cls(start, dict(ranked[:_THE_FEW]), dict(ranked[_THE_FEW:]), summary.get("accepted", []))

    @property
    def heading(self) -> str:
        return (
            f"This is provisional. It rests on {count_of(len(self.main) + len(self.further), 'assumption')}"
        )

    @property
    def lines(self) -> list[str]:
        lines = [self.start, *[f"{self.heading}:"] * bool(self.main)]
        for code, each in self.main.items():
            lines += [f"- {each['text']} [{code}]", f"  {each['cure']}"]
        lines += [f"- {each['text']} [{code}]" for code, each in self.further.items()]
        lines += ["To accept one for good, add its code to the setting `accepted`."] * bool(self.main)
        return lines + [f"Accepted assumptions: {', '.join(self.accepted)}."] * bool(self.accepted)
