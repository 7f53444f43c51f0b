import pytest
from hypothesis import given
from hypothesis import strategies as st

import pyrisk
from pyrisk.db.address import Address


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ann:s3cret@db.example:5433/city",
        "postgresql+psycopg2://ann:s3cret@db.example:5433/city",
        "postgres://ann@db.example:5433/city?password=s3cret",
        "host=db.example port=5433 user=ann password=s3cret dbname=city",
    ],
)
def test_the_password_is_kept_apart(url):
    address = Address.parse(url)
    assert address.url == "postgresql://ann@db.example:5433/city"
    assert address.secrets == {"password": "s3cret"}
    assert "s3cret" not in repr(address)


@pytest.mark.parametrize("password", ["s3c@ret", "s3c/ret", "s3c%zzret"])
def test_an_unescaped_password_is_not_echoed(password):
    with pytest.raises(pyrisk.InputError, match="percent-encode") as refusal:
        Address.parse(f"postgresql://ann:{password}@db.example/city")
    assert "s3c" not in str(refusal.value)


@given(st.text("ab /?&=%'é", min_size=1), st.text("ab :/?%'é", min_size=1))
def test_the_printed_url_reads_back(folder, name):
    address = Address({"host": f"/{folder}", "user": name, "dbname": name})
    assert Address.parse(address.url) == address
