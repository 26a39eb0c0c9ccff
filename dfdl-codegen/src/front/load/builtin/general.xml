<dfdl:defineFormat name="GeneralFormat">
  <dfdl:format ref="GeneralFormatBase" emptyElementParsePolicy="treatAsEmpty"/>
</dfdl:defineFormat>
