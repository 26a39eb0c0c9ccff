<dfdl:defineFormat name="GeneralFormat">
  <dfdl:format ref="GeneralFormatBase" encodingErrorPolicy="error" calendarTimeZone="UTC"/>
</dfdl:defineFormat>
