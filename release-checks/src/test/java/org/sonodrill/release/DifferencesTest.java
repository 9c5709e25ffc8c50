package org.sonodrill.release;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DifferencesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"iou": 0.8909}            | {"iou": 0.8909, "holds": 0}  | 0 | 0
            {"wall_s": 3}              | {"wall_s": 9}                | 0 | 0
            {"breach_mm": -2.2532}     | {"breach_mm": -2.2533}       | 1 | 0
            {"breach_mm": -2.2532}     | {"breach_mm": -2.1}          | 1 | 1
            {"grade": "A"}             | {"grade": "B"}               | 1 | 1
            {"grade": null}            | {}                           | 1 | 1
            {"breakthrough": false}    | {"breakthrough": true}       | 1 | 1
            {"a": {"tip": [1, 2]}}     | {"a": {"tip": [1, 3]}}       | 1 | 1
            {"tip": [1, 2]}            | {"tip": [1, 2, 3]}           | 1 | 1
            {"reason": "moved 4.9 mm"} | {"reason": "moved 5.0 mm"}   | 1 | 0
            {"reason": "moved 4.9 mm"} | {"reason": "moved 5.9 mm"}   | 1 | 1
            {"reason": "moved 4.9 mm"} | {"reason": "jumped 4.9 mm"}  | 1 | 1
            {"net": "network e9bcd7"}  | {"net": "network e9bcd8"}    | 1 | 1
            """)
    void countsWhatChanged(String stored, String now, int exactly, int loosely) {
        var was = Differences.parse(stored);
        var is = Differences.parse(now);

        assertEquals(exactly, Differences.EXACT.between(was, is).size());
        assertEquals(loosely, Differences.ROUNDING.between(was, is).size());
    }
}
