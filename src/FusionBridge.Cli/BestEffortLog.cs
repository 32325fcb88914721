using System.Text;

namespace FusionBridge.Cli;

/// <summary>Drops what cannot be written, so that a full disk under the log does not end the run.</summary>
internal sealed class BestEffortLog(TextWriter log) : TextWriter
{
    public override Encoding Encoding => log.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            log.Write(value);
        }
        catch (IOException)
        {
            // There is nowhere left to tell of it.
        }
    }
}
