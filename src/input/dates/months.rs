//! The names of months and weekdays, from the locales of the GNU C Library.

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

struct Language {
    /// Every spelling, whole or short, with its month.
    months: Vec<(String, i8)>,
    weekdays: Vec<String>,
}

macro_rules! languages {
    ($($locale:ident)+) => {
        vec![$({
            use pure_rust_locales::$locale::LC_TIME as names;
            Language::new([Some(names::MON), Some(names::ABMON), names::ALT_MON, names::AB_ALT_MON], [names::DAY, names::ABDAY])
        }),+]
    };
}

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    languages!(en_US de_DE de_AT fr_FR es_ES ca_ES it_IT pt_PT pt_BR nl_NL da_DK nb_NO sv_SE fi_FI et_EE lv_LV lt_LT pl_PL cs_CZ
        sk_SK sl_SI hr_HR hu_HU ro_RO bg_BG ru_RU uk_UA el_GR tr_TR id_ID ms_MY)
});

impl Language {
    fn new(months: [Option<&[&str]>; 4], weekdays: [&[&str]; 2]) -> Self {
        // Catalan has `de gener` and `d’abril`.
        let bare = |name: &str| folded(name.trim().rsplit([' ', '’', '\'']).next().unwrap_or(name));
        let months = months.into_iter().flatten().flat_map(|names| names.iter().map(|name| bare(name)).zip(1..));
        Self { months: months.collect(), weekdays: weekdays.concat().into_iter().map(folded).collect() }
    }

    /// The month whose name is `word`, or else the only one whose name it shortens; and whether it is the first.
    fn month(&self, word: &str) -> Option<(i8, bool)> {
        let fitting = |fits: &dyn Fn(&str) -> bool| {
            self.months.iter().filter(|(name, _)| fits(name)).map(|&(_, month)| month).all_equal_value().ok()
        };
        let shortened = || fitting(&|name| word.chars().count() >= 3 && name.starts_with(word));
        fitting(&|name| name == word).map(|month| (month, true)).or_else(|| Some((shortened()?, false)))
    }
}

/// The months that the words of one column name.
#[derive(Default)]
pub struct Months(FxHashMap<String, i8>);

impl Months {
    /// A word may be two months, as `listopad` is in Polish and Croatian. So the languages that know most of the
    /// column's `words` decide, those first in which it is a name as it stands. A word on which they differ is no month.
    pub fn among<'t>(words: impl Iterator<Item = &'t str>) -> Self {
        const MOST_WORDS: usize = 200;
        let read = |word: &str| {
            let word = folded(word);
            // Windows writes `Mrz` in German, and Finnish dates have the partitive.
            let word = if word == "mrz" { "marz".to_owned() } else { word.replace("kuuta", "kuu") };
            LANGUAGES.iter().map(|language| language.month(&word)).collect_vec()
        };
        let readings = words.unique().take(MOST_WORDS).map(|word| (word, read(word))).collect_vec();
        let known = |language: usize| readings.iter().filter(|(_, months)| months[language].is_some()).count();
        let decided = readings.iter().filter_map(|(word, months)| {
            let knowing = months.iter().enumerate().filter_map(|(language, month)| Some((language, (*month)?)));
            let best = knowing.max_set_by_key(|&(language, (_, is_name))| (known(language), is_name));
            Some(((*word).to_owned(), best.into_iter().map(|(_, (month, _))| month).all_equal_value().ok()?))
        });
        Self(decided.collect())
    }

    pub fn get(&self, word: &str) -> Option<i8> {
        self.0.get(word).copied()
    }
}

/// Whether `word` is the name of a weekday, or its start.
pub fn is_weekday(word: &str) -> bool {
    let word = folded(word);
    word.chars().count() >= 2 && LANGUAGES.iter().flat_map(|it| &it.weekdays).any(|name| name.starts_with(&word))
}

/// Without case, accents and full stops, which exports often lose.
fn folded(word: &str) -> String {
    let letters = word.trim().nfd().filter(|&c| !is_combining_mark(c) && c != '.');
    letters.flat_map(char::to_lowercase).map(|c| if c == 'ı' { 'i' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A plan may lie within one month, and then its column has no other word to tell the language.
    #[test]
    fn a_name_of_the_commonest_languages_needs_no_other() {
        for (name, month) in LANGUAGES.iter().take(10).flat_map(|language| &language.months) {
            assert_eq!(Months::among([name.as_str()].into_iter()).get(name), Some(*month), "{name}");
        }
    }
}
