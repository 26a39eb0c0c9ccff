<!-- What Daffodil defined beside GeneralFormat up to version 3.4. -->
<dfdl:defineFormat name="GeneralFormatOriginal">
  <dfdl:format ref="GeneralFormatBase" calendarTimeZone="UTC"/>
</dfdl:defineFormat>
<dfdl:defineFormat name="GeneralFormatPortable">
  <dfdl:format ref="GeneralFormatBase" calendarTimeZone="UTC" encodingErrorPolicy="error"/>
</dfdl:defineFormat>
