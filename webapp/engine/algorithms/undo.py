"""Undo logging (undo/no-redo): steal, force.

A record holds the old value. An item may reach the disk before its writer commits, and must reach
it before the commit record does. So restart only ever undoes.

After Garcia-Molina, Ullman and Widom, chapter 17, and the UFPE slides. One item fills one page.
"""

from ..policy import Policy
from ..state import OpenCheckpoint, Steps, step
from .logged import Logged


class Undo(Logged):
    name = "undo"
    aliases = ("undo/no-redo", "undo-no-redo")
    sound_policy = Policy(steal=True, force=True)
    breakable = ("wal", "force", "commit-flush", "undo-order")
    undoes, redoes = True, False

    def phases(self) -> dict[str, tuple[str, ...]]:
        phases = super().phases()
        return phases | {
            "commit": ("force", *phases["commit"]),
            "non-quiescent": ("log-start", "wait-listed", *phases["non-quiescent"][1:]),
        }

    def commit(self, txn: str) -> Steps:
        """Force: the data reaches the disk before the commit record does."""
        self.at("force")
        for item in self.log.written_by(txn):
            if self.policy.force:
                yield from self.write_out(item, "force")
            elif self.cache.is_dirty(item):
                yield step("breach", "no-force", txn=txn, item=item)
        yield from self.log_commit(txn)
        yield from self.finish(txn, "acknowledge")

    def awaited_by(self, checkpoint: OpenCheckpoint) -> tuple[str, ...]:
        return checkpoint.active

    def owed_to_checkpoint(self) -> list[str]:
        """The listed transactions force their own writes. Lazy rollbacks leave the rest."""
        frames = self.cache.frames
        return [item for item in self.cache.dirty() if frames[item].cell.writer not in self.m.txns]
