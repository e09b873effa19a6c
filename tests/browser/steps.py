def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def link(page, name):
    return page.get_by_role("link", name=name, exact=True).first


def fits_the_screen(page):
    page.wait_for_load_state()  # Without its stylesheet, no page does.
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")
