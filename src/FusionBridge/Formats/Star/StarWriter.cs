using System.Globalization;
using System.Text;

namespace FusionBridge.Formats;

/// <summary>Writes STAR tables as RELION 3.1 and later read them. The stream stays the caller's.</summary>
internal sealed class StarWriter(Stream stream) : IDisposable
{
    private readonly StreamWriter _text = new(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
    private int _columns;

    /// <summary>False for tables in the form of RELION 3.0.</summary>
    public bool StatesVersion { get; init; } = true;

    /// <summary>Starts a block that holds a loop. Labels are written as in "rlnAngleRot".</summary>
    public void BeginTable(string block, params ReadOnlySpan<string> labels)
    {
        _text.WriteLine($"{(StatesVersion ? "\n# version 30001\n" : "")}\ndata_{block}\n\nloop_");
        _columns = labels.Length;
        for (int i = 0; i < labels.Length; i++)
        {
            _text.WriteLine($"_{labels[i]} #{i + 1}");
        }
    }

    /// <summary>Writes numbers so that they read back exactly, and text in quotes where it needs them.</summary>
    public void WriteRow(params ReadOnlySpan<object> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, _columns, nameof(values));
        for (int i = 0; i < values.Length; i++)
        {
            _text.Write(
                values[i] is string text ? Quote(text) : Convert.ToString(values[i], CultureInfo.InvariantCulture));
            _text.Write(i + 1 < values.Length ? ' ' : '\n');
        }
    }

    public void Dispose() => _text.Dispose();

    private static string Quote(string text)
    {
        bool isBare = text is [not ('_' or '#' or ';' or '"' or '\''), ..]
            && !text.Any(char.IsWhiteSpace)
            && !text.StartsWith("data_", StringComparison.OrdinalIgnoreCase)
            && !text.StartsWith("loop_", StringComparison.OrdinalIgnoreCase);
        char quote = text.Contains('"', StringComparison.Ordinal) ? '\'' : '"';
        if (text.Any(char.IsControl) || (!isBare && text.Contains(quote, StringComparison.Ordinal)))
        {
            throw new InputException(
                null, null, $"A STAR file cannot hold the text {text}.", "Use a name without line breaks or quotes.");
        }

        return isBare ? text : $"{quote}{text}{quote}";
    }
}
