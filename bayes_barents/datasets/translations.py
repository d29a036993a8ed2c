"""Norwegian and Russian headings, as `plain_name` leaves them, by the English one."""

from typing import NamedTuple


class Words(NamedTuple):
    """Each is several headings, with spaces between."""

    norwegian: str
    russian: str
    english: str = ""


TRANSLATIONS = {
    "year": Words("år aar årstall", "год годы"),
    "month": Words("måned maaned mnd", "месяц"),
    "season": Words("sesong årstid", "сезон"),
    "age": Words("alder", "возраст возраст_лет возраст_годы"),
    "other_age": Words("annen_alder", "другой_возраст"),
    "sex": Words("kjønn", "пол"),
    "area": Words("område omraade", "район"),
    "country": Words("land nasjon", "страна"),
    "length": Words("lengde lengdegruppe", "длина размерная_группа"),
    "mean_length": Words(
        "gjennomsnittslengde middellengde snittlengde lengde", "средняя_длина длина"
    ),
    "number": Words("antall", "численность количество"),
    "abundance": Words("mengde antall andel", "численность количество доля"),
    "weight": Words(
        "vekt gjennomsnittsvekt middelvekt snittvekt", "масса вес средняя_масса средний_вес навеска"
    ),
    "biomass": Words("biomasse", "биомасса"),
    "total_biomass": Words("totalbiomasse total_biomasse", "общая_биомасса общий_запас"),
    "maturing_biomass": Words(
        "modnende_biomasse modnende_bestand modnende",
        "созревающий_запас биомасса_созревающей_мойвы биомасса_созревающих половозрелая_биомасса",
        "maturing maturing_stock mature_biomass biomass_above_14_cm above_14_cm "
        "biomass_of_the_maturing_component",
    ),
    "immature_biomass": Words(
        "umoden_biomasse umoden_bestand umoden_torsk",
        "неполовозрелая_биомасса биомасса_неполовозрелой_трески",
        "immature immature_cod",
    ),
    "cv": Words("variasjonskoeffisient", "коэффициент_вариации кв"),
    "correlation": Words("korrelasjon", "корреляция"),
    "low": Words("nedre nedre_grense lav", "нижняя_граница нижняя", "lower lower_bound 5_percent"),
    "high": Words(
        "øvre øvre_grense høy", "верхняя_граница верхняя", "upper upper_bound 95_percent"
    ),
    "covered": Words("dekning dekningsgrad", "охват покрытие"),
    "catch": Words("fangst landinger", "вылов улов"),
    "fish": Words("fisk", "рыба"),
    "mature": Words(
        "modning andel_modne kjønnsmodning", "половозрелость доля_половозрелых зрелость"
    ),
    "f": Words("fiskedødelighet", "промысловая_смертность", "fishing_mortality"),
    "m": Words("naturlig_dødelighet", "естественная_смертность", "natural_mortality"),
    "svalbard": Words("svalbardandel svalbardkomponent", "доля_шпицбергена шпицберген"),
    "n_stomachs": Words("antall_mager mager", "число_желудков количество_желудков"),
    "total": Words("totalt all_føde", "всего вся_пища"),
    "capelin": Words("lodde", "мойва"),
    "capelin_below": Words("lodde_under", "мойва_менее"),
    "cod_weight": Words("torskevekt", "масса_трески вес_трески"),
}


def words_for(english: str) -> tuple[str, ...]:
    """With that heading itself first."""
    return (english, *" ".join(TRANSLATIONS.get(english, ())).split())
