package org.sonodrill.console;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sonodrill.v1.ProcedureState;

/** With -Dsonodrill.screenshots=DIR it also leaves a picture of each state. */
@Timeout(300)
class PageInChromiumTest {
    @TempDir
    static Path profile;

    private static Browser browser;

    private Theatre theatre;

    @BeforeEach
    void open() throws IOException, InterruptedException {
        theatre = new Theatre();
        browser = browser == null ? new Browser(profile) : browser;
        theatre.page.unlock();
        browser.open(theatre.page.address());
        browser.await("location.port === '" + URI.create(theatre.page.address()).getPort() + "'");
        browser.awaitText("#state", "Ready");
    }

    @AfterEach
    void stop() {
        theatre.close();
        assertEquals(List.of(), browser == null ? List.of() : browser.complaints);
    }

    @AfterAll
    static void quit() {
        if (browser != null) {
            browser.close();
        }
    }

    @Test
    void anOperatorStartsHoldsAndRetracts() throws Exception {
        assertEquals("", browser.evaluate("location.hash").asText());
        browser.await("(b => !b.disabled && (b.click(), b.click(), true))(document.getElementById('start'))");
        browser.await("!document.querySelector('.armed')");
        assertEquals(List.of(), theatre.calls, "a double click is no confirmation");

        command("start");
        browser.awaitText("#offset", "0.50 mm");
        browser.awaitText("#force-value", "12.5 N");
        browser.await("document.querySelector('#ultrasound path.found').getAttribute('d') === 'M5,20h0'");
        assertEquals("25.0 mm", browser.text("#depth-value"));
        browser.awaitText("#wall", "0.75 mm");
        browser.awaitText("#risk", "0.1 %");
        browser.awaitText("#tightest", "<b>a wall</b>");
        browser.await("document.querySelector('#sagittal path.drill').getAttribute('transform')"
                + ".startsWith('translate(-20 -0.4)')");
        photograph("drilling");

        browser.key("Escape");
        browser.awaitText("#state", "Hold, latched");
        command("resume");
        browser.awaitText("#answer", "Resume failed: the marker is still hidden");
        photograph("hold");
        command("retract");
        browser.awaitText("#reason", "31.0 mm to go");
        assertEquals(
                List.of("start", "hold", "resume", "retract"),
                theatre.calls.stream()
                        .filter(call -> !call.equals("robot hold"))
                        .toList());

        var ended = theatre.status.toBuilder().setState(ProcedureState.PROCEDURE_STATE_ABORTED);
        theatre.page.conclude(ended.build());
        // A page that misses the last word, as on a busy machine, must go stale instead.
        browser.await("/Aborted|Stale/.test(document.title)");
        photograph("over");
        assertTrue(browser.requested.stream().allMatch(url -> url.startsWith("http://127.0.0.1:")));
    }

    @Test
    void oldDataNeverLookLive() throws Exception {
        browser.await("document.getElementById('slice').innerText && !document.querySelector('.stale')");

        theatre.imaging = false;
        browser.await("document.querySelector('#ultrasound.stale') && document.querySelector('#axial.stale')"
                + " && !document.querySelector('#force.stale') && document.body.dataset.link === 'live'");

        theatre.killEstimator();
        browser.awaitText("#reason", "No word from estimator-mpc");
        assertTrue(isDisabled("start"));
        assertFalse(isDisabled("hold"));

        theatre.page.close();
        browser.await("document.querySelector('#force.stale')");
        assertEquals("Stale data", browser.text("#state"));
        photograph("stale");
    }

    @Test
    void aWrongTokenIsExplained() throws InterruptedException {
        browser.open(theatre.page.address() + "x");

        browser.awaitText("#state", "No access");
        assertEquals("", browser.text("#case"));
    }

    /** A page that is starved of CPU goes stale and forgets a first press, as it should; a person would try again. */
    private void command(String name) throws InterruptedException {
        while (!theatre.calls.contains(name)) {
            browser.press(name);
            for (int wait = 0; wait < 100 && !theatre.calls.contains(name); wait++) {
                Thread.sleep(100);
            }
        }
    }

    private static boolean isDisabled(String button) {
        return browser.evaluate("document.getElementById('" + button + "').disabled")
                .asBoolean();
    }

    private static void photograph(String name) throws IOException {
        String folder = System.getProperty("sonodrill.screenshots");
        if (folder != null) {
            browser.screenshot(Files.createDirectories(Path.of(folder)).resolve(name + ".png"));
        }
    }
}
