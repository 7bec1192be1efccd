"""The pages on which a draft is edited: its general part, one of its tests, or its whole text."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from budgets.methods import parse_mapping, to_mapping, to_toml
from budgets.methods.format.locations import BadProcedure, in_words
from budgets.methods.format.names import names_in
from budgets.methods.format.schema import Method, Test
from budgets.models import Procedure
from budgets.procedures import forms, services
from budgets.procedures.editor import Node
from budgets.procedures.views import ByManager
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.web.pages import FormPage, Page

CHANGED = "Someone else changed this draft after you opened it. Save again to replace theirs."


class EditGeneral(ByManager, Page):
    template_name = "budgets/procedures/edit.html"

    notices: list[str]
    root: Node
    revision: int

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.record.is_draft:
            messages.error(request, "Only a draft can be edited. Start a new version.")
            return redirect(self.record)
        self.root, self.revision, self.notices = self.stored(), self.record.revision, []
        return self._shown()

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        self.root, self.notices = Node.posted(self.stored().kind, request.POST), []
        seen = request.POST.get("revision", "")
        self.revision = int(seen) if seen.isdecimal() and len(seen) < 10 else 0
        if action := request.POST.get("action"):
            self.root.act(action)
        elif self._saved():
            messages.success(request, "The draft is saved.")
            return redirect(self.record)
        return self._shown()

    def title(self) -> str:
        return "Edit the general part"

    def stored(self) -> Node:
        return Node.of(Method, self.record.method)

    @property
    def place(self) -> tuple[str | int, ...]:
        return ()

    def merged(self, typed: dict[str, object]) -> dict[str, object]:
        stored = to_mapping(self.record.method)
        return typed | {
            key: stored[key] for key in ("format", "tests", "datasheet") if key in stored
        }

    def names(self) -> list[str]:
        return list(names_in(self.record.method))

    def _shown(self) -> HttpResponse:
        list(self.root.walk())
        return self.render_to_response(self.get_context_data())

    def _saved(self) -> bool:
        document = self.merged(self.root.to_mapping())
        try:
            text = to_toml(parse_mapping(document))
            services.edit_draft(self.actor, self.record, text, self.revision)
        except BadProcedure as bad:
            self.notices.append("Nothing was saved. See the marked fields.")
            for path, why in bad.problems:
                if path[: len(self.place)] == self.place and (self.place or "tests" not in path):
                    self.root.complain(path[len(self.place) :], why)
                else:
                    self.notices.append(f"{in_words(path, document)}: {why}")
        except Forbidden:
            raise
        except Refusal as refusal:
            changed = isinstance(refusal, Conflict) and refusal.field == "revision"
            self.notices.append(CHANGED if changed else refusal.message)
            self.revision = self.record.revision
        return not self.notices


class EditTest(EditGeneral):
    """The test at `index`; one past the last is a new test."""

    @cached_property
    def test(self) -> Test | None:
        tests = self.record.method.tests
        if self.kwargs["index"] > len(tests):
            raise Http404
        return (*tests, None)[int(self.kwargs["index"])]

    def title(self) -> str:
        return f"Edit the test “{self.test.title}”" if self.test else "Add a test"

    def stored(self) -> Node:
        return Node.of(Test, self.test)

    @property
    def place(self) -> tuple[str | int, ...]:
        return "tests", self.kwargs["index"]

    def merged(self, typed: dict[str, object]) -> dict[str, object]:
        index = self.kwargs["index"]
        tests = [test.model_dump(exclude_defaults=True) for test in self.record.method.tests]
        return {
            **to_mapping(self.record.method),
            "tests": [*tests[:index], typed, *tests[index + 1 :]],
        }

    def names(self) -> list[str]:
        names = names_in(self.record.method, self.test)
        own = self.test.name if self.test else ""
        return [name for name, to in names.items() if not (to.everywhere and to.test == own)]


class RemoveTest(ByManager, FormPage[Form]):
    form_class = Form
    submit_label = "Remove"
    done_message = "The test is removed from the draft."

    def title(self) -> str:
        return f"Remove the test “{self.kwargs['name']}”"

    def perform(self, form: Form) -> Procedure:
        method = self.record.method
        kept = [test for test in method.tests if test.name != self.kwargs["name"]]
        text = to_toml(method.model_copy(update={"tests": tuple(kept)}))
        return services.edit_draft(self.actor, self.record, text, self.record.revision)


class EditText(ByManager, FormPage[forms.TextForm]):
    template_name = "budgets/procedures/text.html"
    form_class = forms.TextForm
    title = "Edit as TOML"
    done_message = "The draft is saved."

    def get_initial(self) -> dict[str, object]:
        return {"text": self.record.text, "revision": self.record.revision}

    def perform(self, form: forms.TextForm) -> Procedure:
        try:
            return services.edit_draft(self.actor, self.record, **form.cleaned_data)
        except Conflict as conflict:
            if conflict.field != "revision":
                raise
            form.data = {"text": form.data["text"], "revision": self.record.revision}
            raise Refusal(CHANGED) from conflict
