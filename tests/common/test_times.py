from datetime import UTC, datetime, timedelta, timezone

import pytest

from grader.common.times.reading import read_times

TOKYO = datetime(2026, 12, 10, 23, 59, tzinfo=timezone(timedelta(hours=9)))


def read(text, deadline=TOKYO):
    return read_times([text], deadline).times[0]


@pytest.mark.parametrize(
    "text",
    [
        "2026-12-13 15:04",
        "2026-12-13T15:04:00",
        "2026/12/13 3:04:00 午後",
        "2026年12月13日(日) 午後3時04分",
        "2026年 12月 13日(日曜日) 15:04",
        "２０２６／１２／１３　１５：０４",
        "2026/12/13 下午3:04:00",
        "2026. 12. 13 오후 3:04:00",
        "13/12/2026 3:04:00 p. m.",
        "13/12/2026 3:04:00 CH",
        "13/12/2026 3:04:00 μ.μ.",
        "12/13/26 3:04 PM",
        "13.12.2026 15:04",
        "26/12/13 15:04",
        "Sunday, 13 December 2026, 3:04 PM",
        "Sonntag, 13. Dezember 2026, 15:04",
        "domingo, 13 de diciembre de 2026, 15:04",
        "Dec 13, 2026 304 PM",
        "2026-12-13-15-04-00",
        "令和8年12月13日 15:04",
        "13/12/2569 15:04",
        "46369.62777778",  # 1 January 2026 is day 46023
    ],
)
def test_one_time_in_many_hands(text):
    assert read(text) == datetime(2026, 12, 13, 15, 4)


@pytest.mark.parametrize(("text", "hour"), [("12:04 AM", 0), ("12:04 PM", 12), ("午前0:04", 0), ("午後0:04", 12)])
def test_noon_and_midnight(text, hour):
    assert read(f"2026/12/13 {text}") == datetime(2026, 12, 13, hour, 4)


@pytest.mark.parametrize(
    ("zone", "hours"), [("Z", 0), ("GMT+9", 9), ("GMT-5", -5), ("+05:30", 5.5), ("EET", 2), ("JST", 9), ("CST", 8)]
)
def test_zones(zone, hours):
    assert read(f"2026/12/13 15:04 {zone}") == datetime(2026, 12, 13, 15, 4, tzinfo=UTC) - timedelta(hours=hours)


def test_an_abbreviation_is_the_one_near_the_course():
    chicago = TOKYO.replace(tzinfo=timezone(timedelta(hours=-6)))
    assert read("2026/12/13 15:04 CST", chicago) == datetime(2026, 12, 13, 21, 4, tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    [
        "2026/12/13 3:04 XYZT",
        "2026/12/13 3:04 IST",
        "2026/12/13 3:04 evening-ish",
        "2026/02/30 3:04",
        "before 2026/12/13 3:04",
    ],
)
def test_nothing_unknown_is_dropped(text):
    assert read(text) is None


def test_one_row_settles_the_order_for_the_column():
    times, other_way = read_times(["03/02/2027 10:00", "", "28/01/2027 10:00"], TOKYO)
    assert (times, other_way) == ([datetime(2027, 2, 3, 10), None, datetime(2027, 1, 28, 10)], [])


def test_an_order_that_no_row_tells_is_the_one_nearer_the_deadline():
    assert read_times(["11/12/2026 10:00"], TOKYO) == ([datetime(2026, 12, 11, 10)], [datetime(2026, 11, 12, 10)])


def test_in_a_column_of_both_orders_only_a_date_that_tells_is_read():
    times = read_times(["13/12/2026 10:00", "12/14/2026 10:00", "11/12/2026 10:00"], TOKYO).times
    assert times == [datetime(2026, 12, 13, 10), datetime(2026, 12, 14, 10), None]


def test_dates_that_a_spreadsheet_turned_the_wrong_way():
    times, other_way = read_times(["2026-11-12 10:00:00", "13/12/2026 10:00"], TOKYO)
    assert (times[0], other_way[0]) == (datetime(2026, 12, 11, 10), datetime(2026, 11, 12, 10))
