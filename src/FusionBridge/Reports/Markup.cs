using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace FusionBridge.Reports;

/// <summary>A piece of HTML. Whatever is interpolated into one is escaped, unless it is markup itself.</summary>
internal sealed record Markup(string Html)
{
    public static Markup Of(Builder builder) => new(builder.ToString());

    public static Markup Text(string text) => Of($"{text}");

    public static Markup Warning(string text) => Of($"""<p class="warning">{text}</p>""");

    public static Markup Table(IEnumerable<string> headings, IEnumerable<IEnumerable<Markup>> rows) => Of(
        $"""
        <div class="scroll"><table><tr>{headings.Select(heading => Of($"<th>{heading}</th>"))}</tr>
        {rows.Select(row => Of($"<tr>{row.Select(cell => Of($"<td>{cell}</td>"))}</tr>\n"))}</table></div>
        """);

    public static Markup Figure(string title, Markup picture, string caption) =>
        Of($"<figure><h3>{title}</h3>{picture}<figcaption>{caption}</figcaption></figure>\n");

    public static Markup Figure(string title, Chart chart, string caption) =>
        Figure(title, new Markup(chart.ToSvg()), caption);

    /// <summary>A whole page, which its policy bars from the network and from every script but these.</summary>
    public static string Page(string title, Markup body, params IReadOnlyList<string> scripts)
    {
        Markup allowed = new(scripts.Count == 0 ? "'none'" : string.Join(' ', scripts.Select(PolicySource)));
        return Of(
            $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src {allowed}">
            <title>{title}</title><link rel="icon" href="data:,">
            <style>{new Markup(Resources.Text("report.css")!)}</style></head>
            <body><main><h1>{title}</h1>
            {body}
            </main>{scripts.Select(script => Of($"<script>{new Markup(script)}</script>"))}</body></html>

            """).Html;

        static string PolicySource(string script) =>
            $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";
    }

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int formattedCount)
    {
        // Joined once, since a page holds megabytes of voxels.
        private readonly List<string?> _pieces = new(2 * formattedCount + Math.Min(literalLength, 1));

        public void AppendLiteral(string html) => _pieces.Add(html);

        public void AppendFormatted(string? text) => _pieces.Add(WebUtility.HtmlEncode(text));

        public void AppendFormatted(double number, string? format = null) =>
            _pieces.Add(number.ToString(format, CultureInfo.InvariantCulture));

        public void AppendFormatted(Markup? markup) => _pieces.Add(markup?.Html);

        public void AppendFormatted(IEnumerable<Markup?> pieces) => _pieces.AddRange(pieces.Select(piece => piece?.Html));

        public override string ToString() => string.Concat(CollectionsMarshal.AsSpan(_pieces));
    }
}
