from equipment.customers.services import add_customer
from equipment.register.services import update_equipment
from labcal.accounts.services import update_user
from labcal.lab.services import update_lab_profile
from tests.support.certificates import sample_certificate, sample_draft
from tests.support.runs import empty_run

WORD = "W" * 100
TEXTS = dict.fromkeys(["name", "maker", "model", "serial", "location"], WORD)
OVERHANG = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def test_a_long_word_widens_no_page(browse_as, admin, technician, manager):
    update_lab_profile(admin, {"name": WORD, "address": WORD})
    update_user(admin, technician, {"full_name": WORD})
    update_user(admin, manager, {"full_name": WORD[1:], "roles": ["manager", "administrator"]})
    customer = add_customer(technician, name=WORD, address=WORD)
    texts = TEXTS | {"owner": customer, "notes": WORD}
    certificate = sample_certificate(technician, manager, **texts)
    draft = sample_draft(technician, manager, "ice-point", **texts)
    run = empty_run(technician, manager, "timer", **texts)
    standard = certificate.result.bases.first().equipment
    update_equipment(technician, standard, TEXTS)
    records = [certificate, certificate.record, certificate.equipment, certificate.run, draft]
    records += [run, run.procedure, standard, customer]
    page = browse_as(manager)
    menu = page.locator(".menu a").evaluate_all("links => links.map(link => link.pathname)")
    paths = [*menu, *(record.get_absolute_url() for record in records)]
    paths += ["/account/", f"/search/?q={WORD}", f"/c/{certificate.public_token}"]
    paths += [
        f"{certificate.record.get_absolute_url()}chain/",
        f"{standard.get_absolute_url()}edit/",
    ]

    widened = []
    for path in paths:
        assert page.goto(path).ok, path
        for width in (1280, 768):
            page.set_viewport_size({"width": width, "height": 900})
            if page.evaluate(OVERHANG) > 0:
                widened.append((path, width))

    assert widened == []
