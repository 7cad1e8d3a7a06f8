from tests.driving import running, shows, text


async def test_the_study_screen(snapshot):
    async with running("fig9", (80, 24), n=200, realizations=4, steps=100) as (app, pilot):
        await shows(app, "done")
        await pilot.pause()
        assert text(app) == snapshot
