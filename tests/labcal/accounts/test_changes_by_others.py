import re

import pytest
from django.test import Client

from equipment.schedules.services import issue_feed, opens_feed
from labcal.accounts import reset
from labcal.accounts.names import name_to_sign
from labcal.accounts.services import confirm_address, set_password, update_user
from labcal.audit import trail
from labcal.audit.verification import verify
from labcal.errors import Conflict, Refusal
from tests.support.jobs import run_jobs
from tests.support.people import PASSWORD, pages_as, rest_as

OWN = "known-to-max-alone"
OTHER = "other@lab.example"


@pytest.fixture
def reset_links(manager, mailoutbox):
    def ask():
        reset.request_reset("manager", "From a test")
        run_jobs()
        return [link for mail in mailoutbox for link in re.findall(r"/reset/\S+", mail.body)]

    return ask


def test_an_address_that_another_set_serves_for_no_reset(admin, manager, reset_links):
    rest_as(admin).patch(f"/api/v1/users/{manager.pk}/", {"email": OTHER})

    assert reset_links() == []


def test_nor_does_one_that_was_set_with_the_owners_token(admin, manager, reset_links):
    update_user(admin, manager, {"roles": ["manager", "administrator"]})
    rest_as(manager).patch(f"/api/v1/users/{manager.pk}/", {"email": OTHER})

    assert reset_links() == []


def test_nor_the_first_address_once_the_password_is_the_owners(manager, reset_links):
    set_password(manager, manager, OWN)

    assert reset_links() == []


def test_a_waiting_link_does_not_follow_a_changed_address(admin, manager, reset_links):
    reset.request_reset("manager", "From a test")
    update_user(admin, manager, {"email": OTHER})

    assert reset_links() == []


def test_a_confirmed_address_serves(admin, manager, reset_links):
    update_user(admin, manager, {"email": OTHER})
    set_password(manager, manager, OWN)

    pages_as(manager).post("/account/address/", {"email": OTHER, "password": OWN})

    assert len(reset_links()) == 1


def test_a_password_that_another_set_confirms_no_address(manager):
    body = {"email": manager.email, "password": PASSWORD}

    answer = rest_as(manager).post("/api/v1/users/me/confirm-address/", body)

    assert "Change your password first: Ada Example (admin)" in answer.text


def test_only_the_address_that_was_seen_is_confirmed(admin, manager):
    seen = manager.email
    set_password(manager, manager, OWN)
    update_user(admin, manager, {"email": OTHER})

    with pytest.raises(Conflict, match=OTHER):
        confirm_address(manager, None, email=seen, password=OWN)


def test_a_confirmation_made_in_a_takeover_ends_with_it(admin, manager, reset_links):
    update_user(admin, manager, {"email": OTHER})
    set_password(admin, manager, PASSWORD)
    set_password(manager, manager, "known-to-ada-alone")
    confirm_address(manager, None, email=OTHER, password="known-to-ada-alone")

    set_password(admin, manager, PASSWORD)

    assert reset_links() == []


def test_the_earlier_address_hears_of_every_change(admin, manager, mailoutbox):
    update_user(admin, manager, {"email": OTHER})
    set_password(admin, manager, OWN)
    run_jobs()

    address, password = (mail.body for mail in mailoutbox if mail.to == ["manager@lab.example"])
    assert f"from “manager@lab.example” to “{OTHER}”" in address
    assert "Ada Example (admin)\nWhat: Set the password of manager" in password


def test_pages_show_a_notice_until_it_is_seen(admin, manager):
    pages = pages_as(manager)
    update_user(admin, manager, {"full_name": "Max Sample"})

    assert "Your account was changed" in pages.get("/equipment/").text
    pages.post("/account/changes-seen/")
    account = pages.get("/account/").text
    assert "Your account was changed" not in account
    assert "from “Max Example” to “Max Sample”" in account


def test_rest_lists_the_changes(admin, manager):
    set_password(admin, manager, OWN)

    [change] = rest_as(manager).get("/api/v1/users/me/security/").json()["changes_by_others"]

    assert (change["who"], change["what"]) == ("Ada Example (admin)", "Set the password of manager")


def test_a_reset_is_credited_to_its_link(manager, reset_links):
    Client().post(reset_links()[0], {"password": OWN, "repeated": OWN})

    event = trail.events_of(manager).get(action="user.password_set")
    assert event.actor is None
    assert event.reason.startswith("By the link sent to manager@lab.example.")


@pytest.mark.parametrize(("ticked", "status"), [({}, 200), ({"revoke_tokens": "on"}, 401)])
def test_a_reset_offers_to_revoke_tokens(manager, reset_links, ticked, status):
    rest = rest_as(manager)

    Client().post(reset_links()[0], {"password": OWN, "repeated": OWN} | ticked)

    assert rest.get("/api/v1/users/me/").status_code == status


@pytest.mark.parametrize("by_release_1", [False, True])
def test_reactivation_revives_nothing(admin, manager, reset_links, by_release_1):
    pages, rest, feed = pages_as(manager), rest_as(manager), issue_feed(manager)
    [link], secret = reset_links(), max(re.findall(r"[\w-]+", feed), key=len)
    assert opens_feed(secret)

    if by_release_1:
        trail.change(admin, "user.changed", manager, {"is_active": False})
    else:
        update_user(admin, manager, {"is_active": False})
    update_user(admin, manager, {"is_active": True})

    assert pages.get("/account/").status_code == 302
    assert rest.get("/api/v1/users/me/").status_code == 401
    assert not opens_feed(secret)
    with pytest.raises(Refusal, match="expired"):
        reset.user_of_link(manager.pk, link.split("/")[3])
    assert pages_as(manager).get("/account/").status_code == 200
    assert verify(print).fault_count == 0


@pytest.mark.parametrize(
    "name",
    [
        "Max Example",
        "max  EXAMPLE",
        "Ma\u200bx Example",
        "M\u0430x Example",
        "\uff2dax Exa\u0301mple",
        "Max Example (manager)",
        "Dr. Max Example",
        "Example, Max",
        "M. Example",
        "Max A. Example",
        "Max Exarnple",
    ],
)
def test_namesakes_are_told_apart(manager, add_user, name):
    assert name_to_sign(add_user("twin", name, "manager")) == f"{name} (twin)"


@pytest.mark.parametrize("name", ["Mia Example", "T. Example", "Max Sample", "Max"])
def test_a_shared_first_or_last_name_makes_no_namesake(manager, add_user, name):
    assert name_to_sign(add_user("other", name, "manager")) == name


def test_a_username_that_reads_alike_too_gets_the_users_number(manager, add_user):
    twin = add_user("rnanager", "Max Example", "manager")

    assert name_to_sign(twin) == f"Max Example (rnanager, user {twin.pk})"


@pytest.mark.parametrize("by_renaming", [False, True])
def test_a_user_hears_of_a_namesake(admin, manager, add_user, mailoutbox, by_renaming):
    if by_renaming:
        update_user(admin, admin, {"full_name": "Max Example"})
    else:
        add_user("twin", "Max Example", "manager")
    run_jobs()

    [mail] = mailoutbox
    assert mail.to == ["manager@lab.example"]
    assert "a name that reads like that of manager" in mail.body
    assert verify(print).fault_count == 0


def test_a_former_name_counts(admin, manager, add_user):
    update_user(admin, manager, {"full_name": "Max Sample"})

    assert name_to_sign(add_user("twin", "Max Example", "manager")) == "Max Example (twin)"
    assert name_to_sign(manager) == "Max Sample"
