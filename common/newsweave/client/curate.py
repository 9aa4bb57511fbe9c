"""Corrections. Each is stored as a rule, changes the graph at once, and holds for future articles."""

import builtins
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

import msgspec
from msgspec.structs import replace

from newsweave.client.suggestions import Suggestion, question, suggestions
from newsweave.corrections import Correction, Forget, Ignore, Keep, Merge, Namesake, Retype, Separate, Split
from newsweave.display import moment
from newsweave.entities import Entity, slug_of, type_of
from newsweave.errors import BadInput, NewerFormat, NotFound
from newsweave.records import FORMAT
from newsweave.rules import Rules

if TYPE_CHECKING:
    from newsweave.client import Client

Made = TypeVar("Made", bound=Correction)


class _RulesFile(msgspec.Struct):
    format: int
    rules: msgspec.Raw


class Curation:
    """A correction that is refused changes nothing."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._store = client.store

    def merge(self, keep: str, *others: str) -> Merge:
        """Count the others as `keep`."""
        if not others:
            raise BadInput("Name at least one entity to merge into the first.")
        find = self._store.names.find
        return self._add(Merge(find(keep), tuple(dict.fromkeys(find(other) for other in others))))

    def ignore(self, name: str) -> Ignore:
        return self._add(Ignore(self._store.names.find(name)))

    def retype(self, name: str, type: str) -> Retype:
        """Give an entity another type, and with it another id. It joins any entity that has that id."""
        entity, kind = self._store.names.find(name), type.strip().lower()
        known = self._store.rules.types
        if kind not in known and not (kind and self._store.names.search("", 1, kind)):
            raise BadInput(
                f'There is no type "{type}"; choose from {", ".join(sorted(known))}, or add a pattern for it.'
            )
        return self._add(Retype(entity, kind))

    def split(self, name: str) -> Split:
        """Make an entity of each group that `namesakes` finds. Later mentions go to the nearest of them."""
        from newsweave.identity.namesakes.profiles import profile

        entity = self._client.entity(name)
        own = set(self._store.articles.mentioning(entity.id))
        found = [
            (group, sorted(own.intersection(group.articles))) for group in self._client.namesakes(entity.id)
        ]
        found = [(group, articles) for group, articles in found if articles]
        if len(found) < 2:
            raise BadInput(f"The articles on {entity.name} form one group, so there is nothing to split.")
        namesakes: builtins.list[Namesake] = []
        for number, (group, articles) in enumerate(found, self._parts_so_far(entity) + 1):
            labels = (f"{entity.name} ({label})" for label in (*group.terms, number))
            shown = next(label for label in labels if all(label != each.name for each in namesakes))
            described = profile(self._store.articles.resolved(articles), entity.id)
            namesakes.append(Namesake(f"{entity.id}~{number}", shown, tuple(articles), described))
        return self._add(Split(entity.id, tuple(namesakes)))

    def forget(self, article: str) -> Forget:
        """Stop counting an article, given by its id or its address. It does not return at the next poll."""
        if self._store.articles.holds([article])[0]:
            return self._add(Forget(article))
        found = self._store.intake.article_at(article) if "://" in article else ""
        if found and self._store.articles.holds([found])[0]:
            return self._add(Forget(found))
        raise NotFound(f'No article has the id or address "{article}"; `why --json` shows both.')

    def separate(self, name: str, alias: str) -> Separate:
        """Make an entity of its own of a name that the stream has joined to another."""
        entity, rules = self._store.names.find(name), self._store.rules.current()
        own = [each for each in self._store.rules.ids_of(alias) if each != entity]
        learned = self._store.rules.learned.look_up(own, ()).aliases
        joined = [each for each in own if rules.target(each) == entity]
        if found := [each for each in joined if each in learned]:
            return self._add(Separate(entity, max(found, key=lambda each: type_of(each) == type_of(entity))))
        if joined:
            raise BadInput(f'A correction or a setting joins "{alias}" to {entity}; take that back instead.')
        raise BadInput(
            f'"{alias}" is not an alias that the stream has learned for {entity}. '
            "A short form that an article explains itself cannot be separated."
        )

    def separable(self, name: str) -> builtins.list[str]:
        """The aliases that `separate` would take, each in its commonest spelling."""
        entity, rules = self._store.names.find(name), self._store.rules.current()
        spellings: dict[str, str] = {}
        for alias in self._store.names.aliases(entity):
            for each in self._store.rules.ids_of(alias):
                spellings.setdefault(each, alias)
        learned = self._store.rules.learned.look_up(spellings.keys() - {entity}, ()).aliases
        joined = (each for each in spellings if each in learned and rules.target(each) == entity)
        return [*dict.fromkeys(spellings[each] for each in joined)]

    def keep(self, name: str) -> Keep:
        """Say that a name is one real entity. This brings back one that the stream has left out."""
        names = self._store.names
        return self._add(Keep(next(iter(names.left_out(name)), "") or names.find(name)))

    def suggest(self, *, limit: int | None = None) -> builtins.list[Suggestion]:
        """Likely merges, splits and junk, with the evidence. Those that would change the most come first."""
        return suggestions(self._client, limit)

    def accept(self, suggestion: str) -> Correction:
        """Make the correction that a suggestion, given by its id, proposes."""
        asked = question(self._client, suggestion)
        if asked.kind == "merge":
            return self.merge(asked.other, asked.entity)
        return self.split(asked.entity) if asked.kind == "split" else self.ignore(asked.entity)

    def refuse(self, suggestion: str) -> Correction:
        """Record the opposite of a suggestion, so that it is neither made again nor carried out later."""
        asked = question(self._client, suggestion)
        return self._add(Separate(asked.other, asked.entity) if asked.other else Keep(asked.entity))

    def list(self) -> builtins.list[Correction]:
        """The corrections in force, oldest first."""
        return [*self._store.rules.current().corrections]

    def undo(self, id: int | None = None) -> Correction:
        """Take back one correction, by default the latest. The others stay in force."""
        chosen = [each for each in self.list() if id in (None, each.id)]
        if not chosen:
            raise NotFound(
                "There is no correction to undo." if id is None else f"No correction has number {id}."
            )
        self._change(lambda rules: [each for each in rules.corrections if each.id != chosen[-1].id])
        return chosen[-1]

    def export(self) -> str:
        """The corrections as JSON, which `import_` reads."""
        return (
            msgspec.json.format(msgspec.json.encode({"format": FORMAT, "rules": self.list()})).decode() + "\n"
        )

    def import_(self, text: str) -> builtins.list[Correction]:
        """Add exported corrections, all or none. Returns those that were not in force already.

        Their entities need not be in the news yet.
        """
        present = [replace(each, id=0, time="") for each in self.list()]
        new = []
        for correction in _parsed(text):
            if (bare := replace(correction, id=0, time="")) not in present:
                present.append(bare)
                new.append(self._numbered(correction))
        self._change(lambda rules: _extended(rules, new))
        return new

    def _add(self, correction: Made) -> Made:
        _check(correction, self._store.rules.current())
        numbered = self._numbered(correction)
        self._change(lambda rules: _extended(rules, [numbered]))
        return numbered

    def _numbered(self, correction: Made) -> Made:
        return replace(correction, id=self._store.rules.next_id(), time=moment(self._store.clock()))

    def _change(self, edit: Callable[[Rules], Sequence[Correction]]) -> None:
        self._store.rules.correct(edit)
        self._store.recount()

    def _parts_so_far(self, entity: Entity) -> int:
        taken = (part.entity for each in self.list() if isinstance(each, Split) for part in each.namesakes)
        numbers = (part.removeprefix(f"{entity.id}~") for part in taken)
        return max((int(number) for number in numbers if number.isdigit()), default=0)


def _extended(rules: Rules, new: Sequence[Correction]) -> list[Correction]:
    corrections = [*rules.corrections]
    for correction in new:
        # Without what the stream has taught: a rule from another data set may say the same, and is no cycle.
        _check(correction, Rules(corrections=corrections))
        corrections.append(correction)
    return corrections


def _check(correction: Correction, rules: Rules) -> None:
    match correction:
        case Merge(keep=keep, others=others):
            if keep in others or rules.target(keep) in others:
                raise BadInput(
                    f"{rules.target(keep) or keep} would be merged into itself, which forms a cycle: "
                    "these names already lead to one entity. To keep another of them, undo the earlier merge."
                )
        case Retype(entity=entity, type=kind) if entity == f"{kind}:{slug_of(entity)}":
            raise BadInput(f"{entity} already has the type {kind}.")
        case Keep(entity=entity) if entity in rules.kept:
            raise BadInput(f"{entity} is already kept.")
        case Forget(article=article) if article in rules.forgotten:
            raise BadInput(f'The article "{article}" is already forgotten.')


def _parsed(text: str) -> list[Correction]:
    try:
        file = msgspec.json.decode(text.removeprefix("\ufeff"), type=_RulesFile)
        if file.format > FORMAT:
            raise NewerFormat(f"The rules have format {file.format} and this newsweave reads up to {FORMAT}.")
        return msgspec.json.decode(file.rules, type=list[Correction])
    except (msgspec.DecodeError, RecursionError) as error:
        raise BadInput(f"This is not a file from `curate export`: {error}.") from error
