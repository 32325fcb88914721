using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace FusionBridge.Tests.Support;

/// <summary>Headless Chromium. A report's policy bars foreign scripts, so a probe runs in a frame around it.</summary>
internal static class Browser
{
    /// <param name="probe">The body of an async function, which has <c>page</c> and <c>all(selector)</c>.</param>
    /// <returns>What the probe returns.</returns>
    public static JsonNode Examine(string html, bool webGl, string probe)
    {
        string chromium = External.Program("chromium");
        using var folder = new Scratch();
        File.WriteAllText(folder["page.html"], html);
        File.WriteAllText(folder["probe.html"], $$"""
            <script>
            async function examine(page) {
              const all = selector => [...page.querySelectorAll(selector)];
              {{probe}}
            }
            const report = result => document.body.textContent = 'RESULT' + JSON.stringify(result) + 'END';
            </script>
            <iframe src="page.html" width="1100" height="1000"
              onload="examine(this.contentDocument).catch(error => ({ error: error.stack })).then(report)"></iframe>
            """);
        string[] flags =
        [
            "--headless", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={folder["profile"]}",
            "--allow-file-access-from-files", "--window-size=1200,1200", "--virtual-time-budget=60000", "--dump-dom",
            .. webGl ? ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] : new[] { "--disable-3d-apis" },
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];

        string dom = Shell.Run(chromium, folder.Path, [.. flags, new Uri(folder["probe.html"]).AbsoluteUri])
            .Succeeded().Output;

        Match result = Regex.Match(dom, "<body>RESULT(.*)END");
        Assert.True(result.Success, "The probe did not finish.");
        JsonNode seen = JsonNode.Parse(WebUtility.HtmlDecode(result.Groups[1].Value))!;
        Assert.Null(seen["error"]);
        return seen;
    }
}
